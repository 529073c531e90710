import type { Flow } from "../model/compartments.ts";
import { number } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { type Rewrite, rewriteStatements, rewriteSystem } from "../model/traverse.ts";
import { perModel } from "./dataflow.ts";
import { outputView } from "./dependent-variables.ts";
import { parametersIn } from "./individual-parameters.ts";
import { type Metabolite, metaboliteOf } from "./metabolite-structure.ts";
import { tidyOperation } from "./substitute.ts";
import { targetCompartments, targetParameters } from "./tmdd-recognition.ts";

/**
 * The drug's own kinetics, for recognition: the model without its target and its metabolite, whose parameters
 * are still listed. The very same object if it has neither.
 */
export const drugPart: (model: Model) => Model = perModel((model) => {
  if (model.system && targetParameters(model).size > 0) return withoutTarget(outputView(model));
  const metabolite = metaboliteOf(model);
  return metabolite ? withoutMetabolite(model, metabolite) : model;
});

function withoutMetabolite(
  model: Model,
  { system, name, peripherals, presystemic, formation }: Metabolite,
): Model {
  const fraction = parametersIn(model, presystemic?.rate).filter((each) => /^FPRE\d*$/.test(each));
  const flows = system.flows.map((flow): Flow => (formation.includes(flow) ? { ...flow, to: null } : flow));
  const gone = [name, ...peripherals.map((each) => each.name)];
  return without({ ...outputView(model), system: { ...system, flows } }, gone, (variable) =>
    fraction.includes(variable) ? 0 : undefined,
  );
}

/** Where there is no target, nothing binds and all the drug is free. */
function withoutTarget(model: Model): Model {
  const own = targetParameters(model);
  const absent = [own.get("R_0"), own.get("KINT"), own.get("KON")];
  return without(model, targetCompartments(model), (variable) => {
    if (/^FFREE(_DES)?\d*$/.test(variable)) return 1;
    return absent.includes(variable) ? 0 : undefined;
  });
}

function without(
  model: Model,
  names: readonly string[],
  constant: (variable: string) => number | undefined,
): Model {
  if (!model.system) return model;
  const rewrite: Rewrite = (node) => {
    if (node.kind === "binary") return tidyOperation(node);
    if (node.kind === "amount" && names.includes(node.name)) return number(0);
    const value = node.kind === "symbol" ? constant(node.name) : undefined;
    return value === undefined ? node : number(value);
  };
  const system = rewriteSystem(model.system, rewrite);
  const stays = (name: string | null): boolean => name === null || !names.includes(name);
  const moves = ({ rate }: Flow): boolean => rate.kind !== "number" || rate.value !== 0;
  return {
    ...model,
    pk: rewriteStatements(model.pk, rewrite),
    error: rewriteStatements(model.error, rewrite),
    system: {
      ...system,
      compartments: system.compartments.filter(({ name }) => stays(name)),
      flows: system.flows.filter((flow) => stays(flow.from) && stays(flow.to) && moves(flow)),
      observations: system.observations.filter(({ compartment }) => stays(compartment)),
    },
  };
}
