import { findColumn } from "../data/dataset.ts";
import { InputError } from "../data/input-error.ts";
import { type Compartment, type Flow, type System, timeSymbol } from "../model/compartments.ts";
import { type Expression, symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { expressionReferences } from "../model/traverse.ts";
import { dependencies, equationCode, perModel, systemInputs } from "./dataflow.ts";
import { lastAssigning } from "./edit-code.ts";
import { asFlows } from "./equation-flows.ts";
import { type GammaInput, gammaInputOf, type Weibull, weibullOf } from "./input-shape.ts";
import { constantRatio } from "./probe.ts";
import { onObservations } from "./typical-data.ts";

export interface Peripheral {
  readonly name: string;
  /** The rate constants from and to the central compartment. */
  readonly inward: Expression;
  readonly back: Expression;
}

/** The parts of a compartment graph, known by how they are connected and never by their names. */
export interface Structure {
  /** The model's, with its equations as flows where they are such. */
  readonly system: System;
  readonly central: Compartment;
  /** In the order of the compartments. */
  readonly peripherals: readonly Peripheral[];
  /** What leaves the central compartment for good, to a metabolite or urine too. */
  readonly elimination: readonly Expression[];
  /** The flows that carry a dose to the central compartment, in order. */
  readonly chain: readonly Flow[];
  /** Whether the chain ends in a compartment with a rate of its own. */
  readonly hasDepot: boolean;
  readonly weibull?: Weibull | undefined;
  readonly gammaInput?: GammaInput | undefined;
}

export function unsearchable(model: Model, reason: string): InputError {
  return new InputError(`The structure of model ${model.name} cannot be searched: ${reason}.`, {
    remedy: "Leave out the structural search; the searches of variability and residual error still apply.",
  });
}

/** The compartments whose amounts are fitted. */
export function observedCompartments(model: Model, system: System): Set<string> {
  const { amount, prediction } = dependencies(model, symbol("Y"));
  const column = findColumn(model.dataset, "CMT");
  const values = prediction ? new Set(column ? onObservations(model, column) : [0]) : [];
  const routed = [...values].map(
    (cmt) =>
      system.observations.find((route) => route.cmt === Math.abs(cmt))?.compartment ??
      system.defaultObservation,
  );
  return new Set([...amount, ...routed]);
}

/** Throws an InputError for a model that is not a central compartment with one way in and any peripherals. */
export const structureOf: (model: Model) => Structure = perModel((model) => {
  if (!model.system) throw unsearchable(model, "it is a $PRED model, which has no compartments");
  const system = asFlows(model, model.system);
  const from = (name: string): Flow[] => system.flows.filter((flow) => flow.from === name);
  const into = (name: string): Flow[] => system.flows.filter((flow) => flow.to === name);
  const observed = observedCompartments(model, system);

  const paths = [...new Set(system.doses.map(({ compartment }) => compartment))].map((start) => {
    const chain: Flow[] = [];
    for (let end = start; ; ) {
      const [flow, ...others] = from(end);
      const returns = into(end).some((inflow) => inflow.from === flow?.to);
      if (!flow?.to || others.length > 0 || returns || observed.has(end) || chain.includes(flow)) {
        return { chain, end };
      }
      chain.push(flow);
      end = flow.to;
    }
  });
  const central = system.compartments.find(({ name }) => name === paths[0]?.end);
  if (!central) throw unsearchable(model, "its data have no doses");
  if (paths.some(({ end }) => end !== central.name)) {
    throw unsearchable(model, "its doses do not all lead to one central compartment");
  }
  const entryName = paths.find(({ chain }) => chain.length > 0)?.chain[0]?.from;
  const entry = system.compartments.find(({ name }) => name === entryName) ?? central;
  const gammaInput = gammaInputOf(model, entry);
  const plain = gammaInput ? withoutGain(system, entry.name) : system;
  checkPlain(model, plain, [central.name], []);
  if (!observed.has(central.name)) {
    throw unsearchable(model, `the doses lead to compartment ${central.name}, which is not observed`);
  }
  const [chain = [], ...parallel] = paths.map((path) => path.chain).filter(({ length }) => length > 0);
  if (parallel.length > 0) throw unsearchable(model, "its doses are absorbed from more than one compartment");

  const peripherals = system.compartments.flatMap(({ name }): Peripheral[] => {
    const [[inward, ...moreIn], [back, ...moreOut]] = [into(name), from(name)];
    const exchanges = inward?.from === central.name && back?.to === central.name;
    return exchanges && moreIn.length + moreOut.length === 0
      ? [{ name, inward: inward.rate, back: back.rate }]
      : [];
  });
  const isPeripheral = (name: string | null): boolean => peripherals.some((each) => each.name === name);
  // A depot that gets no dose, as under ADVAN2 with intravenous data, stays empty and does no harm.
  const isIdle = (name: string): boolean =>
    into(name).length === 0 &&
    !system.doses.some(({ compartment }) => compartment === name) &&
    !system.compartments.some((each) => each.name === name && each.initialAmount);
  const stray = [central.name, ...chain.map((flow) => flow.from)]
    .flatMap(into)
    .find((flow) => !chain.includes(flow) && !isPeripheral(flow.from) && !isIdle(flow.from));
  if (stray) {
    throw unsearchable(
      model,
      `the flow from ${stray.from} to ${stray.to} is not absorption or a plain peripheral`,
    );
  }
  const elimination = from(central.name).flatMap((flow) => (isPeripheral(flow.to) ? [] : [flow.rate]));
  if (elimination.length === 0) throw unsearchable(model, `nothing is eliminated from ${central.name}`);

  const exchanges = peripherals.flatMap(({ name }) => [...into(name), ...from(name)]);
  const parts = [...chain, ...exchanges];
  const [first] = chain;
  const weibull = first && chain.length === 1 && !gammaInput ? weibullOf(model, first) : undefined;
  checkPlain(
    model,
    plain,
    parts.map((flow) => flow.from),
    weibull ? exchanges : parts,
  );
  if (gammaInput && (chain.length > 1 || (entry !== central && entry.lag))) {
    throw unsearchable(model, "it has a lag or transit compartments beside an estimated number of transits");
  }

  const asFirst = chain.map(
    (flow) => flow === first || (first && constantRatio(model, flow.rate, first.rate) === 1),
  );
  if (asFirst.slice(0, -1).some((same) => !same)) {
    throw unsearchable(model, "its transit compartments do not share one rate");
  }
  const hasDepot = chain.length === 1 || asFirst.at(-1) === false;
  return { system, central, peripherals, elimination, chain, hasDepot, weibull, gammaInput };
});

export function withoutGain(system: System, name: string): System {
  const compartments = system.compartments.map((compartment) => {
    const { gain: _, ...rest } = compartment;
    return compartment.name === name ? rest : compartment;
  });
  return { ...system, compartments };
}

/** The compartments that a search rebuilds must be all that their flows say, and these must be first-order. */
function checkPlain(model: Model, system: System, names: readonly string[], flows: readonly Flow[]): void {
  const odd = system.compartments.find(({ name, gain }) => gain && names.includes(name));
  if (odd) {
    throw unsearchable(
      model,
      `the equation of ${odd.name} is not a sum of first-order and Michaelis-Menten flows`,
    );
  }
  const switched = system.switches?.find(({ compartment }) => names.includes(compartment));
  if (switched) throw unsearchable(model, `its data switch compartment ${switched.compartment} on or off`);
  const varying = flows.find(({ rate }) => {
    const { amount, columns, variables } = dependencies(model, rate);
    const isInstant = expressionReferences(rate).some(
      ({ name }) => variables.has(name) && lastAssigning(equationCode(model), name) >= 0,
    );
    return amount.size > 0 || isInstant || (system.equations !== undefined && columns.has(timeSymbol));
  });
  if (varying) throw unsearchable(model, `the flow from ${varying.from} to ${varying.to} is not first-order`);
}

/** The model with its equations as flows, and without `$DES` if nothing needs that any more. */
export function simplifySystem(model: Model): Model {
  return model.system ? { ...model, system: asFlows(model, model.system) } : model;
}

/** The system without some compartments. Records that only asked for a prediction there get the central one. */
export function withoutCompartments(model: Model, names: readonly string[]): System {
  const { system, central } = structureOf(model);
  const observed = observedCompartments(model, system);
  const needed = system.compartments.find(
    ({ name, initialAmount }) => names.includes(name) && (observed.has(name) || initialAmount),
  );
  if (needed) throw unsearchable(model, `compartment ${needed.name} is observed or starts with an amount`);
  const redirect = (name: string): string => (names.includes(name) ? central.name : name);
  const reduced: System = {
    ...system,
    compartments: system.compartments.filter(({ name }) => !names.includes(name)),
    flows: system.flows.filter(({ from, to }) => !names.includes(from) && !(to && names.includes(to))),
    observations: system.observations.map((route) => ({
      ...route,
      compartment: redirect(route.compartment),
    })),
    defaultObservation: redirect(system.defaultObservation),
  };
  const read = names.find((name) => dependencies(model, ...systemInputs(reduced)).amount.has(name));
  if (read) throw unsearchable(model, `the amount in compartment ${read} drives another part of the model`);
  return reduced;
}
