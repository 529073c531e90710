import { timeSymbol } from "../model/compartments.ts";
import {
  add,
  call,
  compare,
  divide,
  multiply,
  number,
  power,
  subtract,
  symbol,
} from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { assign, when } from "../model/statement.ts";
import { doseClock } from "./dose-clock.ts";
import { parametersIn } from "./individual-parameters.ts";
import { freeName } from "./names.ts";
import { addIndividualParameter } from "./new-parameter.ts";
import { inTermsOf } from "./probe.ts";
import { prune } from "./prune.ts";
import { structureOf } from "./structure.ts";

/** Added to tad/ALPHA, so that the rate and its derivatives are finite at the dose. */
const offset = 1e-10;

/**
 * Gives a first-order depot the rate constant (BETA/ALPHA)·(tad/ALPHA)^(BETA - 1), where tad is the time since
 * the latest oral dose. ALPHA is such that the mean absorption time stays what it was, for any BETA.
 */
export function withWeibullDepot(model: Model, shape: number): Model {
  const { system, chain } = structureOf(model);
  const [depot] = chain;
  if (!depot) throw new RangeError("First-order absorption has a depot.");
  const one = number(1);
  const time = inTermsOf(model, divide(one, depot.rate), parametersIn(model, depot.rate));
  const [extended, beta] = addIndividualParameter(model, "BETA", { init: shape });
  const [alpha, latest, coming, rate] = [
    symbol(freeName(model, "ALPHA")),
    symbol(freeName(model, "TDOSE")),
    symbol(freeName(model, "TCOMING")),
    symbol(freeName(model, "KWEIBULL")),
  ];
  const { pkCalls, code, now, isStart, isOralDose, isSteadyState } = doseClock(model);
  const pk = [
    ...extended.pk,
    assign(alpha.name, divide(time, call("EXP", call("GAMLN", add(one, divide(one, beta)))))),
    ...code,
    when(isStart, assign(latest.name, now), assign(coming.name, now)),
    when(compare(coming, "<", now), assign(latest.name, coming)),
    when(isOralDose, assign(coming.name, now)),
    ...(isSteadyState ? [when(isSteadyState, assign(latest.name, number(0)))] : []),
  ];
  const age = add(divide(call("ABS", subtract(symbol(timeSymbol), latest)), alpha), number(offset));
  const hazard = assign(rate.name, multiply(divide(beta, alpha), power(age, subtract(beta, one))));
  return prune(model, {
    ...extended,
    pk,
    pkCalls,
    system: {
      ...system,
      flows: system.flows.map((flow) => (flow === depot ? { ...flow, rate } : flow)),
      equations: { ...system.equations, code: [...(system.equations?.code ?? []), hazard] },
    },
  });
}
