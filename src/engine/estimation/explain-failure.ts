import { describeRecord } from "../../data/dataset.ts";
import type { Model } from "../../model/model.ts";
import type { Objective } from "./objective.ts";
import type { Point } from "./point.ts";

/** Says, for a point at which the objective is undefined, which record is at fault and how. */
export function explainFailure(model: Model, objective: Objective, point: Point): string {
  if (!point.factor.every(Number.isFinite)) return "omega is not positive definite";
  const stuck = objective.coordinates.estimated.find((_, c) => Number.isNaN(point.x[c]));
  if (stuck) return `${stuck.name} is outside its bounds, or its matrix is not positive definite`;
  const { predictor, etaCount } = objective.likelihood;
  const individual = objective.individuals[point.culprit]!;
  const place = (record: number): string => `${describeRecord(model.dataset, record)} (ID ${individual.id})`;
  if (!predictor.predict(individual, point.parameters, new Float64Array(etaCount))) {
    return `${predictor.fault!.cause} at ${place(predictor.fault!.record)}`;
  }
  const { rowLength } = predictor.program;
  for (const [row, record] of individual.records.entries()) {
    const values = predictor.rows.subarray(row * rowLength, (row + 1) * rowLength);
    if (!Number.isFinite(values[0])) return `the prediction is undefined at ${place(record)}`;
    if (!(values[1]! > 0)) {
      const hint =
        values[0] === 0
          ? ", where the prediction is zero: add an additive error, or leave the record out"
          : "";
      return `the residual variance is zero or undefined at ${place(record)}${hint}`;
    }
    if (!values.every(Number.isFinite)) return `a derivative by an eta is undefined at ${place(record)}`;
  }
  return `the objective of ID ${individual.id} overflows`;
}
