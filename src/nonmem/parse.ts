import { checkRecords, requireObservations } from "../data/check-records.ts";
import { InputError } from "../data/input-error.ts";
import type { InputItem } from "../data/layout.ts";
import { readDataset } from "../data/read-dataset.ts";
import type { TextFile } from "../data/rows.ts";
import { timeSymbol } from "../model/compartments.ts";
import type { Model } from "../model/model.ts";
import type { PassiveRecord } from "../model/steps.ts";
import { cautions } from "./cautions.ts";
import { readAbbreviations } from "./read-abbreviations.ts";
import { errorCallFlags, pkCallFlags, readCalls } from "./read-calls.ts";
import { type Code, type CodeContext, readCode } from "./read-code.ts";
import { readInput } from "./read-input.ts";
import { readLayout } from "./read-layout.ts";
import { type DeclaredParameters, readParameters } from "./read-parameters.ts";
import { readRoutes } from "./read-routes.ts";
import { readCovariance, readEstimation } from "./read-steps.ts";
import { readStructure, type Structure } from "./read-structure.ts";
import { type Graph, readGraph } from "./read-system.ts";
import { readTable } from "./read-table.ts";
import { type ControlRecord, readRecords } from "./records.ts";

export interface ParseOptions {
  /** The control stream's path, for messages. */
  readonly file: string;
  /** By default the file's name without its extension. */
  readonly name?: string | undefined;
  /** Gets the path in `$DATA` as written. An InputError without a place is given that of `$DATA`. */
  readonly readData: (path: string) => TextFile;
  readonly warn?: ((message: string) => void) | undefined;
}

interface ModelCode extends Pick<Model, "pk" | "pkCalls" | "error" | "errorCalls"> {
  readonly variables: ReadonlySet<string>;
  readonly kinetics?: { readonly structure: Structure; readonly graph: Graph };
}

/** Reads a control stream and its data. Whatever cannot be honoured is an InputError. */
export function parseModel(text: string, { file, name, readData, warn }: ParseOptions): Model {
  const stream = readRecords(text, file);
  const abbreviations = readAbbreviations(named(stream.records, "ABBREVIATED"));
  const records = stream.records.map((record) =>
    ["PK", "DES", "ERROR", "PRED", "TABLE", "SCATTERPLOT"].includes(record.name)
      ? abbreviations.expand(record)
      : record,
  );
  const dosing = named(records, "PRED").length === 0;
  const items = readInput(required(records, "INPUT", file), { dosing });
  const data = required(records, "DATA", file);
  const layout = readLayout(data, items);
  const estimation = readEstimation(named(records, "ESTIMATION"));
  const passiveRecords = [...abbreviations.passive, ...readPassive(records, estimation.length > 0)];
  const covariance = readCovariance(joined(records, "COVARIANCE"));
  const parameters = readParameters(records);
  const columns = labelsOf(items.filter((item) => !item.drop));
  const context = { parameters, columns, droppedColumns: labelsOf(items.filter((item) => item.drop)) };
  const { variables, kinetics, ...code } = readModelCode(records, context, file);
  const defined = new Set([...variables, ...columns]);
  const tables = named(records, "TABLE").map((record) => readTable(record, defined, parameters));

  const dataset = readDataset(fetchData(layout.path, readData, data), layout, { dosing, warn });
  checkRecords(dataset, { dosing });
  if (named(records, "SIMULATION").length === 0) requireObservations(dataset, { dosing });
  const system = kinetics && {
    ...kinetics.graph,
    ...readRoutes(dataset, kinetics.graph.compartments, kinetics.structure.defaultDose),
    defaultObservation: kinetics.structure.defaultObservation,
  };
  const title = named(records, "PROBLEM").flatMap((record) => record.lines.map((line) => line.text));
  const model: Model = {
    name: name ?? file.replace(/^.*[\\/]/, "").replace(/(?<=.)\.[^.]*$/, ""),
    description: title.filter(Boolean).join(" "),
    notes: [...stream.preamble, ...looseComments(records, parameters)],
    layout,
    thetas: parameters.thetas,
    omega: parameters.omega,
    sigma: parameters.sigma,
    ...code,
    system: system ?? null,
    estimation,
    covariance,
    tables,
    passiveRecords,
    dataset,
  };
  if (warn) for (const caution of cautions(model)) warn(`${file}: ${caution}`);
  return model;
}

function readModelCode(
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
  const structure = readStructure(required(records, "SUBROUTINES", file), joined(records, "MODEL"));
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

function readPassive(records: readonly ControlRecord[], estimates: boolean): PassiveRecord[] {
  const [simulation] = named(records, "SIMULATION");
  if (simulation && estimates) {
    throw new InputError("$SIMULATION together with $ESTIMATION is not supported.", {
      ...simulation.place,
      remedy: "NONMEM would fit simulated observations. Remove $SIMULATION to fit those in the file.",
    });
  }
  return records
    .filter(({ name }) => ["SIZES", "SIMULATION", "SCATTERPLOT", "WARNINGS"].includes(name))
    .map(({ name, lines }) => ({ name, text: lines.flatMap((line) => line.text || []).join(" ") }));
}

function fetchData(path: string, readData: ParseOptions["readData"], record: ControlRecord): TextFile {
  try {
    return readData(path);
  } catch (error) {
    if (!(error instanceof InputError) || error.place.file !== undefined) throw error;
    throw new InputError(error.problem, { ...record.place, ...(error.remedy && { remedy: error.remedy }) });
  }
}

/** These move to the top, so each takes along the short item that it stood beside. Rules of dashes go. */
function looseComments(records: readonly ControlRecord[], { commented }: DeclaredParameters): string[] {
  return records
    .filter((record) => !["PK", "DES", "ERROR", "PRED"].includes(record.name))
    .flatMap((record) => record.lines)
    .flatMap((line) => {
      const { text, comment = "" } = line;
      if (commented.has(line) || !/[\p{L}\d]/u.test(comment)) return [];
      return text && text.length <= 30 ? `${text}: ${comment}` : comment;
    });
}

function labelsOf(items: readonly InputItem[]): Set<string> {
  return new Set(items.flatMap(({ name, synonym }) => [name ?? [], synonym ?? []].flat()));
}

function named(records: readonly ControlRecord[], name: string): ControlRecord[] {
  return records.filter((record) => record.name === name);
}

/** Further records of one name extend the first. */
function joined(records: readonly ControlRecord[], name: string): ControlRecord | undefined {
  const all = named(records, name);
  return all[0] && { ...all[0], lines: all.flatMap((record) => record.lines) };
}

function required(records: readonly ControlRecord[], name: string, file: string): ControlRecord {
  const record = joined(records, name);
  if (record) return record;
  throw new InputError(`The control stream has no $${name} record.`, {
    file,
    remedy: "A model needs $INPUT and $DATA, and either $PRED or $SUBROUTINES with $PK and $ERROR.",
  });
}
