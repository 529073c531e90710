import { allObservations, valuesOn } from "../data/analytes.ts";
import { findColumn } from "../data/dataset.ts";
import { symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { type Assignment, assignments, type Statement } from "../model/statement.ts";
import { dataflow, dependencies, liveCode, perModel } from "./dataflow.ts";
import { filterAssignments } from "./edit-code.ts";
import { predictionOf } from "./prediction.ts";
import { Specialiser } from "./specialise.ts";

/** The error code as it runs on the observations of one dependent variable. */
export interface OutputCode {
  readonly dvid: number;
  /** The columns that have one value on these observations, and another on those of another variable. */
  readonly columns: ReadonlyMap<string, number>;
  /** For each outermost statement of the model's error code, what is left of it. */
  readonly parts: readonly (readonly Statement[])[];
  /** The model's own assignments that are among those. */
  readonly used: ReadonlySet<Assignment>;
}

export interface Outputs {
  /** Tells the dependent variables apart. Absent when nothing does. */
  readonly column?: string;
  /** One for each of the column's values on observations, also on those that are held back; ascending. */
  readonly codes: readonly OutputCode[];
}

const mostOutputs = 12;

export const outputsOf: (model: Model) => Outputs = perModel((model) => {
  const observed = allObservations(model.dataset, { dosing: model.system !== null });
  if (findColumn(model.dataset, "DVID")) return split(model, "DVID", observed);
  const needs = dependencies(model, symbol("Y"));
  const read = [...needs.columns].map((name) => findColumn(model.dataset, name));
  const candidates = model.dataset.columns.filter(
    ({ name, values }) =>
      (name === "CMT" && needs.prediction) ||
      (/^(CMT|FLA?G|[A-Z]?TYPE)$/.test(name) && read.includes(values)),
  );
  for (const { name } of candidates) {
    const { length } = valuesOn(model.dataset, name, observed);
    if (length < 2 || length > mostOutputs) continue;
    const outputs = split(model, name, observed);
    if (new Set(outputs.codes.map((code) => predicted(model, code))).size > 1) return outputs;
  }
  return { codes: [] };
});

/** Equal for two codes that observe the same compartments through the same parameters. */
function predicted(model: Model, code: OutputCode): string {
  const { system } = model;
  const { amount, theta, prediction } = predictionOf({ ...model, error: code.parts.flat() }).direct;
  const route = system?.observations.find(({ cmt }) => cmt === Math.abs(code.columns.get("CMT") ?? 0));
  const scaled = prediction ? (route?.compartment ?? system?.defaultObservation) : undefined;
  return JSON.stringify([[...amount].sort(), [...theta].sort(), scaled]);
}

/** Whether the two are one and the same prediction with one and the same error. */
export function isSameOutput(model: Model, first: OutputCode, second: OutputCode): boolean {
  return (
    JSON.stringify(first.parts) === JSON.stringify(second.parts) &&
    predicted(model, first) === predicted(model, second)
  );
}

function split(model: Model, column: string, observed: Uint8Array): Outputs {
  const dvids = valuesOn(model.dataset, column, observed);
  const runs = selectingColumns(model, column, observed, dvids).map((columns) => {
    const specialiser = new Specialiser(columns);
    specialiser.run(model.pk);
    const parts = model.error.map((statement) => specialiser.run([statement]));
    const view = { ...model, error: parts.flat() };
    const origin = (assignment: Assignment): Assignment => specialiser.origins.get(assignment) ?? assignment;
    const live = new Set([...liveCode(view).definitions].map(({ assignment }) => origin(assignment)));
    return { columns, parts, view, origin, live };
  });
  const codes = runs.map(({ columns, parts, view, origin, live }, index): OutputCode => {
    const isOverridden = (assignment: Assignment): boolean =>
      !dataflow(view).definitions.some((each) => each.assignment === assignment && each.guards.length > 0);
    const isForeign = (assignment: Assignment): boolean =>
      !live.has(origin(assignment)) &&
      ((assignment.target === "Y" && isOverridden(assignment)) ||
        runs.some((run) => run.live.has(origin(assignment))));
    // Code for tables, such as IWRES, belongs to the variable whose code it reads.
    const gone = new Set(
      dataflow(view)
        .definitions.filter((definition) =>
          [...dependencies(view, definition).definitions].some(({ assignment }) => isForeign(assignment)),
        )
        .map(({ assignment }) => assignment),
    );
    const own = parts.map((part) => filterAssignments(part, (assignment) => !gone.has(assignment)));
    return {
      dvid: dvids[index] ?? 0,
      columns,
      parts: own,
      used: new Set(assignments(own.flat()).map(origin)),
    };
  });
  return { column, codes };
}

/** Code may test CMT or a flag where the data have DVID too. */
function selectingColumns(
  { dataset }: Model,
  column: string,
  observed: Uint8Array,
  dvids: readonly number[],
): Map<string, number>[] {
  const ids = findColumn(dataset, column) ?? new Float64Array();
  const firsts = dvids.map((dvid) => ids.findIndex((value, at) => observed[at] === 1 && value === dvid));
  const selecting = dataset.columns.filter(
    ({ name, values }) =>
      values === ids ||
      (!/^(MDV|EVID|DV|TIME|ID)(_|$)/.test(name) &&
        new Set(firsts.map((record) => values[record])).size > 1 &&
        values.every(
          (value, at) => !observed[at] || value === values[firsts[dvids.indexOf(ids[at] ?? 0)] ?? 0],
        )),
  );
  return firsts.map(
    (record) =>
      new Map(
        selecting.flatMap(({ name, synonym = name, values }) =>
          [name, synonym].map((each) => [each, values[record] ?? 0] as const),
        ),
      ),
  );
}
