import type { Dataset } from "../data/dataset.ts";
import { InputError } from "../data/input-error.ts";
import type { Compartment, Flow, System } from "../model/compartments.ts";
import { number, symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { assignments } from "../model/statement.ts";
import { statementReferences } from "../model/traverse.ts";
import { attributePrefixes, rateMeanings } from "./advans.ts";
import { outputName, outputSpellings } from "./output-compartment.ts";
import type { Code } from "./read-code.ts";
import { readRoutes } from "./read-routes.ts";
import type { Structure } from "./read-structure.ts";
import type { FilePlace } from "./records.ts";

export type Graph = Pick<System, "compartments" | "flows" | "equations">;

/** Ties the graph to the data. The output compartment joins it only where the data or the code use it. */
export function readSystem(
  { structure, graph }: { readonly structure: Structure; readonly graph: Graph },
  dataset: Dataset,
  { pk, error }: Pick<Model, "pk" | "error">,
): System {
  const output = outputName(structure.compartments);
  const code = [...pk, ...(graph.equations?.code ?? []), ...error];
  const isRead = statementReferences(code).some(({ kind, name }) => kind === "amount" && name === output);
  const routes = readRoutes(dataset, graph.compartments, structure.defaultDose, structure);
  const isRouted = routes.switches?.some(({ compartment }) => compartment === output);
  const system = { ...graph, ...routes, defaultObservation: structure.defaultObservation };
  if (!isRead && !isRouted) return system;

  const defined = new Set([
    ...assignments(pk).map(({ target }) => target),
    ...dataset.columns.map(({ name }) => name),
  ]);
  const [collects, scale] = (["collects", "scale"] as const).map((attribute) => {
    const [name, second] = outputSpellings(attribute, graph.compartments.length).filter((one) =>
      defined.has(one),
    );
    if (name && second) throw assignedTwice(name, second, structure.place);
    return name ? symbol(name) : undefined;
  });
  const collector = {
    name: output,
    ...(scale && { scale }),
    collects: collects ?? number(1),
    initiallyOff: true,
  };
  return { ...system, compartments: [...graph.compartments, collector] };
}

/** Gives NONMEM's reserved names their meaning. A column of the data can stand for one as well. */
export function readGraph(
  structure: Structure,
  pk: Code,
  des: Code | undefined,
  columns: ReadonlySet<string>,
  place: FilePlace,
): Graph {
  const defined = new Set([...pk.variables, ...columns]);
  const { advan } = structure;
  const missing = advan?.parameters.filter((name) => !defined.has(name)) ?? [];
  if (advan && missing.length > 0) {
    throw new InputError(`$PK does not assign ${missing.join(" or ")}.`, {
      ...place,
      remedy: `ADVAN${advan.advan} TRANS${advan.trans} needs ${advan.parameters.join(", ")}.`,
    });
  }
  const flows = advan?.flows ?? (des ? [] : namedFlows(structure.compartments, defined, place));
  const compartments = structure.compartments.map((name, index): Compartment => {
    const attributes = Object.entries(attributePrefixes).flatMap(([attribute, prefix]) => {
      const central = attribute === "scale" && name === "CENTRAL" ? ["SC"] : [];
      const [variable, second] = [`${prefix}${index + 1}`, ...central].filter((one) => defined.has(one));
      if (variable && second) throw assignedTwice(variable, second, place);
      return variable ? [[attribute, symbol(variable)]] : [];
    });
    const initial = pk.standIns.get(name);
    const slope = des?.standIns.get(name);
    return {
      name,
      ...Object.fromEntries(attributes),
      ...(initial && { initialAmount: symbol(initial) }),
      ...(slope && { gain: symbol(slope) }),
      ...(structure.initiallyOff.includes(name) && { initiallyOff: true }),
    };
  });
  const solver = structure.solver ?? structure.tolerances;
  return { compartments, flows, ...(solver && { equations: { ...solver, code: des?.statements ?? [] } }) };
}

function namedFlows(compartments: readonly string[], defined: ReadonlySet<string>, place: FilePlace): Flow[] {
  const flows: Flow[] = [];
  const seen = new Map<string, string>();
  for (const name of defined) {
    const meanings = rateMeanings(name, compartments.length);
    if (meanings.length > 1) {
      throw new InputError(`${name} can mean two different flows.`, {
        ...place,
        remedy: `Call it ${meanings.map(([from, to]) => `K${from}T${to}`).join(" or ")}.`,
      });
    }
    for (const [from, to] of meanings) {
      const earlier = seen.get(`${from} ${to}`);
      if (earlier) throw assignedTwice(earlier, name, place);
      seen.set(`${from} ${to}`, name);
      flows.push({
        from: compartments[from - 1] ?? "",
        to: compartments[to - 1] ?? null,
        rate: symbol(name),
      });
    }
  }
  if (flows.length > 0) return flows;
  throw new InputError("$PK assigns no rate constants.", {
    ...place,
    remedy: "Name each flow by its compartments: K12 from 1 to 2, K20 out of 2.",
  });
}

function assignedTwice(first: string, second: string, place: FilePlace): InputError {
  return new InputError(`${first} and ${second} are two names for the same PK parameter.`, {
    ...place,
    remedy: "Keep one of them.",
  });
}
