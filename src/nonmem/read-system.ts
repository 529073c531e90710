import { InputError } from "../data/input-error.ts";
import type { Compartment, Flow, System } from "../model/compartments.ts";
import { symbol } from "../model/expression.ts";
import { attributePrefixes, rateMeanings } from "./advans.ts";
import type { Code } from "./read-code.ts";
import type { Structure } from "./read-structure.ts";
import type { FilePlace } from "./records.ts";

export type Graph = Pick<System, "compartments" | "flows" | "equations">;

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
  return { compartments, flows, ...(des && { equations: { ...structure.solver, code: des.statements } }) };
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
