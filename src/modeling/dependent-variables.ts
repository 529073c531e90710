import { allObservations, fitOnly, valuesOn } from "../data/analytes.ts";
import { findColumn } from "../data/dataset.ts";
import { InputError } from "../data/input-error.ts";
import {
  add,
  type Condition,
  call,
  compare,
  divide,
  type Expression,
  epsilon,
  multiply,
  number,
  subtract,
  symbol,
} from "../model/expression.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { type Assignment, assign, type Statement, when } from "../model/statement.ts";
import { perModel } from "./dataflow.ts";
import { filterAssignments, lastAssigning } from "./edit-code.ts";
import { freeName, renameIfFree, variableNames } from "./names.ts";
import { tidyValue } from "./new-parameter.ts";
import { isSameOutput, outputsOf } from "./output-code.ts";
import { prune } from "./prune.ts";
import { singleBlock } from "./random-blocks.ts";
import { smallestPositive } from "./typical-data.ts";

export interface DependentVariable {
  /** Its value in `column`; 1 without a column. */
  readonly dvid: number;
  /** DVID, or in a model whose data have none, CMT or a flag that its code tests. */
  readonly column?: string;
  /** The observations that are fitted. */
  readonly records: readonly number[];
}

/** Those that are fitted, by ascending DVID. A model that treats all its observations alike has one. */
export const dependentVariables: (model: Model) => readonly DependentVariable[] = perModel((model) => {
  const { column, codes } = outputsOf(model);
  const { observed } = eventsOf(model);
  const records = [...observed.keys()].filter((record) => observed[record]);
  if (column === undefined) return [{ dvid: 1, records }];
  const dvids = valuesOn(model.dataset, column, observed);
  const [first, ...others] = codes.filter(({ dvid }) => dvids.includes(dvid));
  if (!first || others.every((other) => isSameOutput(model, first, other)))
    return [{ dvid: first?.dvid ?? 1, column, records }];
  const values = findColumn(model.dataset, column);
  return dvids.map((dvid) => ({ dvid, column, records: records.filter((at) => values?.[at] === dvid) }));
});

export function hasSeveralOutputs(model: Model): boolean {
  return dependentVariables(model).length > 1;
}

/** The DVIDs that the data have observations of, fitted or held back. */
export function observedDvids(model: Model): number[] {
  const { codes } = outputsOf(model);
  return codes.length > 0 ? codes.map(({ dvid }) => dvid) : [1];
}

export function checkDvid(model: Model, dvid: number): void {
  const { column } = outputsOf(model);
  if (observedDvids(model).includes(dvid)) return;
  throw new InputError(`The dataset has no observations with ${column ?? "DVID"} ${dvid}.`, {
    ...(model.dataset.source && { file: model.dataset.source.file }),
    remedy: column
      ? `Its observations have ${column} ${observedDvids(model).join(", ")}.`
      : "Add a column DVID that says which dependent variable each observation is of.",
  });
}

/** Holds on the records of one dependent variable. */
export function isOfOutput(model: Model, dvid: number): Condition {
  return compare(symbol(outputsOf(model).column ?? "DVID"), "==", number(dvid));
}

/** Fits the observations of these DVIDs and holds back the others. The code stays as it is. */
export function restrictObservations(model: Model, dvids: readonly number[]): Model {
  const values = findColumn(model.dataset, outputsOf(model).column ?? "DVID");
  const kind = { dosing: model.system !== null };
  const dataset = fitOnly(model.dataset, (record) => dvids.includes(values?.[record] ?? 1), kind);
  return dataset === model.dataset ? model : withRoutes({ ...model, dataset });
}

/** Fits held-back observations again: those of the given DVIDs, or all. */
export function restoreObservations(model: Model, dvids: readonly number[] = observedDvids(model)): Model {
  return restrictObservations(model, [...fittedDvids(model), ...dvids]);
}

export function fittedDvids(model: Model): number[] {
  const { column } = outputsOf(model);
  return column ? valuesOn(model.dataset, column, eventsOf(model).observed) : [1];
}

/** Held-back records may have a CMT that no route knows. Their prediction does not depend on where it leads. */
function withRoutes(model: Model): Model {
  const { system, dataset } = model;
  if (!system) return model;
  const added = valuesOn(dataset, "CMT", allObservations(dataset))
    .filter((cmt) => cmt > 0 && !system.observations.some((route) => route.cmt === cmt))
    .map((cmt) => ({ cmt, compartment: system.defaultObservation }));
  return { ...model, system: { ...system, observations: [...system.observations, ...added] } };
}

export interface NewOutput {
  readonly dvid: number;
  /** As in Y_2, Y_M or Y_TARGET. What follows `Y_` also ends the names of its epsilon and sigma. */
  readonly name?: string;
  /** Valid at the end of the error code. */
  readonly prediction: Expression;
  /** By default proportional, or additive if an observation is zero or less. */
  readonly error?: "proportional" | "additive";
}

/** Fits the observations of a DVID, with a residual error of their own. Any code that it had is replaced. */
export function addDependentVariable(source: Model, output: NewOutput): Model {
  const { dvid, name = `Y_${dvid}`, prediction } = output;
  checkDvid(source, dvid);
  const model = restoreObservations(source, [dvid]);
  const ids = findColumn(model.dataset, outputsOf(model).column ?? "DVID");
  const { observed } = eventsOf(model);
  const values = [...(findColumn(model.dataset, "DV") ?? [])].filter(
    (_, at) => observed[at] && (ids?.[at] ?? 1) === dvid,
  );
  const isAdditive = output.error ? output.error === "additive" : values.some((value) => value <= 0);
  const suffix = name.replace(/^Y_?/, "");
  const wanted = [
    symbol(name),
    symbol(`IPRED_${suffix}`),
    symbol(`IPREDADJ_${suffix}`),
    epsilon(`EPS_${isAdditive ? "ADD" : "PROP"}_${suffix}`),
    { kind: "variance", name: `sigma_${suffix}` } as const,
  ];
  const free = wanted.map((reference) => ({ ...reference, name: freeName(model, reference.name) }));
  const [y = "", ipred = "", guarded = "", noise = "", sigma = ""] = free.map((each) => each.name);
  const floor = number(tidyValue(0.01 * (smallestPositive(values) ?? 0.2)));
  const [mean, adjusted] = [symbol(ipred), symbol(guarded)];
  const chosen = [
    ...["F_FLAG", "MDVRES"]
      .filter((flag) => variableNames(model).includes(flag))
      .map((flag) => assign(flag, number(0))),
    ...tableValues(model, mean, isAdditive ? undefined : adjusted, sigma),
    assign("Y", symbol(y)),
  ];
  const code = [
    assign(ipred, prediction),
    ...(isAdditive
      ? []
      : [assign(guarded, mean), when(compare(mean, "==", number(0)), assign(guarded, floor))]),
    assign(y, add(mean, isAdditive ? epsilon(noise) : multiply(adjusted, epsilon(noise)))),
    ...(ids ? [when(isOfOutput(model, dvid), ...chosen)] : chosen),
  ];
  const variance = isAdditive ? tidyValue(additiveVariance(values)) : 0.09;
  const added = prune(model, {
    ...model,
    sigma: [...model.sigma, singleBlock(noise, sigma, variance)],
    error: [...withoutResponse(model, dvid), ...code],
  });
  return free.reduce((renamed, each, at) => renameIfFree(renamed, each, wanted[at]?.name ?? ""), added);
}

/** The usual variables of a table, which would otherwise show the first variable's values on the new records. */
function tableValues(
  model: Model,
  mean: Expression,
  scale: Expression | undefined,
  sigma: string,
): Statement[] {
  const shown = model.tables.flatMap(({ items }) =>
    items.flatMap((item) => (item.kind === "symbol" ? item.name : [])),
  );
  const root = call("SQRT", { kind: "variance", name: sigma });
  const residual = subtract(symbol("DV"), mean);
  const values = {
    IPRED: mean,
    W: scale ? multiply(call("ABS", scale), root) : root,
    IRES: residual,
    IWRES: divide(residual, symbol("W")),
  };
  const isWritten = (name: string): boolean => lastAssigning(model.error, name) >= 0;
  const isWanted = (name: string): boolean =>
    isWritten(name) && (shown.includes(name) || (name === "W" && shown.includes("IWRES")));
  return Object.entries({ ...values, ...(!isWritten("W") && { IWRES: divide(residual, values.W) }) })
    .filter(([name]) => isWanted(name))
    .map(([name, value]) => assign(name, value));
}

/** Half the observations' own standard deviation: the smallest of them says nothing where zero is no floor. */
export function additiveVariance(values: readonly number[]): number {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length / 4 || 0.01;
}

/** Removes its code, and the parameters that served only it, and holds back its observations. */
export function removeDependentVariable(model: Model, dvid: number): Model {
  checkDvid(model, dvid);
  const others = fittedDvids(model).filter((each) => each !== dvid);
  if (others.length === 0) throw new InputError(`DVID ${dvid} is all that model ${model.name} fits.`);
  return restrictObservations(prune(model, { ...model, error: withoutResponse(model, dvid) }), others);
}

/** The error code without the assignments to Y, and the flags beside it, that only this DVID reaches. */
function withoutResponse(model: Model, dvid: number): Statement[] {
  const { codes } = outputsOf(model);
  const isUsed = (assignment: Assignment, own: boolean): boolean =>
    codes.some((code) => (code.dvid === dvid) === own && code.used.has(assignment));
  return filterAssignments(
    model.error,
    (each) => !/^(Y|F_FLAG|MDVRES)$/.test(each.target) || !isUsed(each, true) || isUsed(each, false),
  );
}

/**
 * The model as if this were its only dependent variable, for recognition: what asks about "the" prediction or
 * error of a model can ask it of this. The parameters of the others are still listed. By default the first.
 */
export function outputView(model: Model, dvid: number = dependentVariables(model)[0]?.dvid ?? 1): Model {
  const known = views(model).get(dvid);
  if (known) return known;
  checkDvid(model, dvid);
  const code = outputsOf(model).codes.find((each) => each.dvid === dvid);
  const error = code?.parts.flat() ?? model.error;
  const narrowed = hasSeveralOutputs(model) ? restrictObservations(model, [dvid]) : model;
  const view = JSON.stringify(error) === JSON.stringify(model.error) ? narrowed : { ...narrowed, error };
  views(model).set(dvid, view);
  views(view).set(dvid, view);
  return view;
}

const views = perModel(() => new Map<number, Model>());
