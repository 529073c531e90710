import { InputError } from "../data/input-error.ts";
import { timeSymbol } from "../model/compartments.ts";
import type { Model } from "../model/model.ts";
import { errorCallFlags, pkCallFlags, readCalls } from "./read-calls.ts";
import { type Code, type CodeContext, readCode } from "./read-code.ts";
import { readStructure, type Structure } from "./read-structure.ts";
import { type Graph, readGraph } from "./read-system.ts";
import { type ControlRecord, joined, required } from "./records.ts";

export interface ModelCode extends Pick<Model, "pk" | "pkCalls" | "error" | "errorCalls"> {
  readonly variables: ReadonlySet<string>;
  readonly kinetics?: { readonly structure: Structure; readonly graph: Graph };
}

export function readModelCode(
  records: readonly ControlRecord[],
  base: Omit<CodeContext, "compartments" | "inherited">,
  file: string,
): ModelCode {
  const pred = joined(records, "PRED");
  if (pred) {
    const clash = records.find((record) =>
      ["PK", "DES", "ERROR", "SUBROUTINES", "MODEL"].includes(record.name),
    );
    if (clash) {
      throw new InputError(`$${clash.name} cannot be combined with $PRED.`, {
        ...clash.place,
        remedy: "Use either $PRED, or $SUBROUTINES with $PK and $ERROR.",
      });
    }
    const { statements, variables } = readPrediction(pred, {
      ...base,
      compartments: [],
      inherited: new Set(),
    });
    return { pk: [], pkCalls: "every-record", error: statements, errorCalls: "every-record", variables };
  }
  const structure = readStructure(
    required(records, "SUBROUTINES", file),
    joined(records, "MODEL"),
    joined(records, "DES"),
  );
  const context = { ...base, compartments: structure.compartments };
  const pkRecord = readCalls(required(records, "PK", file), pkCallFlags);
  const errorRecord = readCalls(required(records, "ERROR", file), errorCallFlags);
  const pk = readCode(pkRecord.code, { ...context, inherited: new Set() });
  const later = { ...context, initialAmounts: pk.standIns };
  const des =
    structure.solver &&
    readCode(required(records, "DES", file), { ...later, inherited: new Set([...pk.variables, timeSymbol]) });
  const inherited = new Set([...pk.variables, ...(des?.variables ?? [])]);
  const graph = readGraph(structure, pk, des, base.columns, pkRecord.code.place);
  const error = readPrediction(errorRecord.code, { ...later, inherited });
  return {
    pk: pk.statements,
    pkCalls: pkRecord.calls,
    error: error.statements,
    errorCalls: errorRecord.calls,
    variables: new Set([...inherited, ...error.variables]),
    kinetics: { structure, graph },
  };
}

function readPrediction(record: ControlRecord, context: CodeContext): Code {
  const code = readCode(record, context);
  if (code.variables.has("Y")) return code;
  throw new InputError(`$${record.name} does not assign Y.`, {
    ...record.place,
    remedy: "Add the model for the observations, as in Y = F + F*EPS(1).",
  });
}
