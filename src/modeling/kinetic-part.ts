import { compartmentAttributes, type System } from "../model/compartments.ts";
import type { Expression } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { dependencies, perModel, timeDefinitions } from "./dataflow.ts";
import { hasSeveralOutputs, outputView } from "./dependent-variables.ts";
import { asFlows } from "./equation-flows.ts";
import { predictionOf } from "./prediction.ts";
import { targetCompartments } from "./tmdd-recognition.ts";

/** The compartments that hold drug or act on it, unlike an effect compartment or a response, which only watch. */
export interface KineticPart {
  readonly compartments: ReadonlySet<string>;
  /** All that these are computed from. */
  readonly inputs: readonly Expression[];
}

export const kineticPart: (model: Model) => KineticPart = perModel((model) => {
  if (!model.system) return { compartments: new Set(), inputs: [] };
  const system = asFlows(model, model.system);
  const compartments = new Set(system.doses.map(({ compartment }) => compartment));
  // Binding is a product of amounts, which reads back from `$DES` as a gain and not as a flow.
  for (const name of targetCompartments(model)) compartments.add(name);
  const inputs = timeDefinitions(model).map(({ assignment }) => assignment.value);
  for (const name of compartments) {
    const own = inputsOf(system, name);
    inputs.push(...own);
    const linked = system.flows.flatMap(({ from, to }) =>
      from === name ? (to ?? []) : to === name ? from : [],
    );
    for (const other of [...linked, ...dependencies(model, ...own).amount]) compartments.add(other);
  }
  return { compartments, inputs };
});

function inputsOf({ compartments, flows }: System, name: string): Expression[] {
  const compartment = compartments.find((each) => each.name === name);
  return [
    ...[...compartmentAttributes, "gain" as const].flatMap((attribute) => compartment?.[attribute] ?? []),
    ...flows.flatMap(({ from, rate }) => (from === name ? rate : [])),
  ];
}

/** The variables behind the kinetics and the first dependent variable. Undefined where that is all there is. */
export const kineticVariables: (model: Model) => ReadonlySet<string> | undefined = perModel((model) => {
  if (!hasSeveralOutputs(model)) return undefined;
  const first = predictionOf(outputView(model)).direct.variables;
  return new Set([...first, ...dependencies(model, ...kineticPart(model).inputs).variables]);
});
