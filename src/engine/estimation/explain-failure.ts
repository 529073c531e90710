import { describeRecord } from "../../data/dataset.ts";
import type { Model } from "../../model/model.ts";
import { RowKind } from "../program/response.ts";
import { DataTerms } from "./data-terms.ts";
import type { Objective } from "./objective.ts";
import type { Point } from "./point.ts";

/** Says, for a point at which the objective is undefined, which record is at fault and how. */
export function explainFailure(model: Model, objective: Objective, point: Point): string {
  if (!point.factor.every(Number.isFinite)) return "omega is not positive definite";
  const stuck = objective.coordinates.estimated.find((_, c) => Number.isNaN(point.x[c]));
  if (stuck) return `${stuck.name} is outside its bounds, or its matrix is not positive definite`;
  const { likelihood } = objective;
  const { predictor, etaCount, correlated } = likelihood;
  const individual = objective.individuals[point.culprit]!;
  const place = (record: number): string => `${describeRecord(model.dataset, record)} (ID ${individual.id})`;
  if (!predictor.predict(individual, point.parameters, new Float64Array(etaCount))) {
    return `${predictor.fault!.cause} at ${place(predictor.fault!.record)}`;
  }
  const { rowLength } = predictor.program;
  for (const [row, record] of individual.records.entries()) {
    const values = predictor.rows.subarray(row * rowLength, (row + 1) * rowLength);
    const kind = likelihood.hasKinds ? values.at(-1)! : RowKind.prediction;
    const fault =
      kind === RowKind.prediction
        ? predictionFault(model, values, place(record))
        : likelihoodFault(kind, values[0]!, place(record));
    if (fault) return fault;
    // Nothing else is read of a likelihood of zero.
    if (kind === RowKind.likelihood && values[0] === 0) continue;
    if (!values.subarray(2, 2 + (kind === RowKind.prediction ? 2 : 1) * etaCount).every(Number.isFinite))
      return `a derivative by an eta is undefined at ${place(record)}`;
  }
  if (correlated) {
    correlated.singularRow = -1;
    likelihood.select(individual, point.parameters);
    likelihood.at(new Float64Array(etaCount), new DataTerms(etaCount));
    if (correlated.singularRow >= 0) {
      return `the observations with the same L2 from ${place(individual.records[correlated.singularRow]!)} on have perfectly correlated errors: give each an epsilon of its own, or an L2 of its own`;
    }
  }
  return `the objective of ID ${individual.id} overflows`;
}

function predictionFault(model: Model, [f, v]: Float64Array, place: string): string | null {
  if (!Number.isFinite(f)) return `the prediction is undefined at ${place}`;
  if (v! > 0 && v! < Infinity) return null;
  const fault = `the residual variance is zero or undefined at ${place}`;
  if (model.sigma.length === 0)
    return `${fault}: add an epsilon to Y, or LIKELIHOOD to $ESTIMATION if Y is one`;
  return f === 0
    ? `${fault}, where the prediction is zero: add an additive error, or leave the record out`
    : fault;
}

function likelihoodFault(kind: number, y: number, place: string): string | null {
  if (kind === RowKind.invalid) return `F_FLAG is none of 0, 1 and 2 at ${place}`;
  if (kind === RowKind.likelihood && y < 0)
    return `the likelihood Y is negative (${Number(y.toPrecision(3))}) at ${place}`;
  const isDefined = kind === RowKind.probit ? !Number.isNaN(y) : Number.isFinite(y);
  return isDefined ? null : `the likelihood Y is undefined at ${place}`;
}
