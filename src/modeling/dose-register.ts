import { timeSymbol } from "../model/compartments.ts";
import {
  add,
  type Expression,
  multiply,
  number,
  type Reference,
  subtract,
  symbol,
} from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { assign, type Statement, when } from "../model/statement.ts";
import { both, doseClock, dosesOf, either } from "./dose-clock.ts";
import { freeName } from "./names.ts";
import type { DoseRecord } from "./route-flag.ts";

/** Each dose that is followed costs an exponential and a logarithm at every step of the solver. */
export const followedDoses = 6;

/** When the oral doses are given, in order. A steady state stands for as many earlier ones as are followed. */
export function oralDoseTimes(doses: readonly DoseRecord[]): number[] {
  return doses
    .filter(({ isOral }) => isOral)
    .flatMap(({ time, interval, additional, steadyState }) => {
      const earlier = steadyState > 0 ? followedDoses : 0;
      return Array.from({ length: earlier + 1 + additional }, (_, k) => time + (k - earlier) * interval);
    })
    .sort((a, b) => a - b);
}

/** PK code that keeps the times and amounts of the latest oral doses, the newest first. */
export interface DoseRegister {
  readonly pkCalls: Model["pkCalls"];
  readonly code: readonly Statement[];
  readonly slots: readonly { readonly time: Reference; readonly amount: Reference }[];
  /** The time in the equations, on the clock of the slots. */
  readonly instant: Expression;
}

export function doseRegister(model: Model): DoseRegister {
  const { pkCalls, code, now, isStart, isOralDose, isSteadyState } = doseClock(model);
  const most = dosesOf(model).reduce((count, doses) => Math.max(count, oralDoseTimes(doses).length), 1);
  const variable = (stem: string): Reference => symbol(freeName(model, stem));
  const slots = Array.from({ length: Math.min(most, followedDoses) }, (_, index) => ({
    time: variable(`TDOSE${index + 1}`),
    amount: variable(`DOSE${index + 1}`),
  }));
  const origin = variable("TSTEADY");
  const [amt, zero] = [symbol("AMT"), number(0)];
  const empty = slots.flatMap(({ time, amount }) => [assign(time.name, now), assign(amount.name, zero)]);
  const push = slots
    .map(({ time, amount }, index) => [
      assign(time.name, slots[index - 1]?.time ?? now),
      assign(amount.name, slots[index - 1]?.amount ?? amt),
    ])
    .reverse()
    .flat();
  const fill = slots.flatMap(({ time, amount }, index) => [
    assign(time.name, index > 0 ? subtract(now, multiply(number(index), symbol("II"))) : now),
    assign(amount.name, amt),
  ]);
  const steadyCode = isSteadyState
    ? [
        assign(origin.name, zero),
        when(isSteadyState, assign(origin.name, now)),
        when(both(isSteadyState, isOralDose), ...fill),
      ]
    : [];
  return {
    pkCalls,
    code: [...code, when(either(isStart, isSteadyState), ...empty), when(isOralDose, ...push), ...steadyCode],
    slots,
    instant: isSteadyState ? add(symbol(timeSymbol), origin) : symbol(timeSymbol),
  };
}
