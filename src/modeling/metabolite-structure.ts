import type { Flow, System } from "../model/compartments.ts";
import type { Expression } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { dependencies, perModel } from "./dataflow.ts";
import { asFlows } from "./equation-flows.ts";
import { parametersIn } from "./individual-parameters.ts";
import { elasticity, near } from "./probe.ts";
import { observedCompartments, type Peripheral } from "./structure.ts";

export interface Metabolite {
  /** The model's, with its equations as flows. */
  readonly system: System;
  readonly name: string;
  /** From the drug's central compartment. */
  readonly formation: readonly Flow[];
  /** From the last compartment of absorption. */
  readonly presystemic?: Flow;
  readonly elimination: readonly Flow[];
  readonly peripherals: readonly Peripheral[];
}

/**
 * An observed compartment without doses that an observed one feeds one way, and that eliminates. Urine does not
 * eliminate, and the complex of a drug and its target is formed at a rate that reads another amount.
 */
export const metaboliteOf: (model: Model) => Metabolite | undefined = perModel((model) => {
  if (!model.system) return undefined;
  const system = asFlows(model, model.system);
  const observed = observedCompartments(model, system);
  for (const name of observed) {
    const outflows = system.flows.filter(({ from }) => from === name);
    const returns = (flow: Flow): boolean => outflows.some(({ to }) => to === flow.from);
    const inflows = system.flows.filter(({ to }) => to === name);
    const sources = inflows.filter((flow) => !returns(flow));
    const formation = sources.filter(({ from }) => observed.has(from));
    const elimination = outflows.filter(({ to }) => to === null);
    const isDosed = system.doses.some(({ compartment }) => compartment === name);
    const binds = formation.some(({ from, rate }) =>
      [...dependencies(model, rate).amount].some((other) => other !== from),
    );
    if (isDosed || binds || formation.length === 0 || elimination.length === 0) continue;
    const peripherals = inflows.filter(returns).flatMap(({ from, rate: back }): Peripheral[] => {
      const inward = outflows.find(({ to }) => to === from)?.rate;
      const links = system.flows.filter((flow) => flow.from === from || flow.to === from);
      return inward && links.length === 2 ? [{ name: from, inward, back }] : [];
    });
    const presystemic = sources.find((flow) => !formation.includes(flow));
    return { system, name, formation, elimination, peripherals, ...(presystemic && { presystemic }) };
  }
  return undefined;
});

/** The metabolite's parameters that grow with body size. A bare rate constant is neither. */
export function metaboliteSizes(model: Model): { clearances: string[]; volumes: string[] } {
  const { elimination = [], peripherals = [] } = metaboliteOf(model) ?? {};
  const rates = [
    ...elimination.map(({ rate }) => rate),
    ...peripherals.flatMap(({ inward, back }) => [inward, back]),
  ];
  const withPower = (rate: Expression, power: number): string[] =>
    parametersIn(model, rate).filter((name) => near(elasticity(model, rate, name), power, 1e-3));
  const quotients = rates.filter((rate) => withPower(rate, 1).length > 0 && withPower(rate, -1).length > 0);
  const all = (power: number): string[] =>
    [...new Set(quotients.flatMap((rate) => withPower(rate, power)))].sort();
  return { clearances: all(1), volumes: all(-1) };
}
