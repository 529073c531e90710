import { findColumn } from "../data/dataset.ts";
import { symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { dataflow, perModel } from "./dataflow.ts";
import { outputView } from "./dependent-variables.ts";
import { predictionOf } from "./prediction.ts";
import { near, probe } from "./probe.ts";
import { onObservations, smallestPositive, typicalColumnValue } from "./typical-data.ts";

export type ObservationScale = "linear" | "log" | "log10";

/** Whether the prediction is a concentration or its logarithm, judged by how it grows with the amount. */
export const observationScale: (model: Model) => ObservationScale = perModel((whole) => {
  const model = outputView(whole);
  if (!model.system) return writtenScale(model);
  // A response that is a parameter times a logarithm is not mistaken for one where that parameter is 1.
  const parameters = new Map(model.thetas.map(({ name, init, fixed }) => [name, fixed ? init : 0.97 * init]));
  const [low = 0, middle = 0, high = 0] = [1e12, 1e14, 1e16].map((amount) =>
    probe(model, { amount, parameters })(symbol("Y")),
  );
  const rises = (step: number): boolean => near(middle - low, step, 1e-3) && near(high - middle, step, 1e-3);
  // With as much target as drug, the free concentration grows as the square root of the amount.
  if (rises(Math.log(100)) || rises(Math.log(10))) return "log";
  return rises(2) || rises(1) ? "log10" : writtenScale(model);
});

/** `$PRED` has no amount to vary, and a response may level off. There the logarithm must be written out. */
function writtenScale(model: Model): ObservationScale {
  const values = new Set([predictionOf(model).expression]);
  for (const value of values) {
    if (value.kind === "call" && /^P?LOG/.test(value.name))
      return value.name.endsWith("10") ? "log10" : "log";
    if (value.kind !== "symbol") continue;
    for (const { assignment } of dataflow(model).final.get(value.name) ?? []) values.add(assignment.value);
  }
  return "linear";
}

export function isLogTransformed(model: Model): boolean {
  return observationScale(model) !== "linear";
}

/** The concentration that a prediction or an observation stands for. */
export function toConcentration(model: Model, value: number): number {
  return { linear: value, log: Math.exp(value), log10: 10 ** value }[observationScale(model)];
}

/** The change in the prediction for a unit change in the concentration. */
export function scaleSlope(model: Model, concentration: number): number {
  return { linear: 1, log: 1 / concentration, log10: Math.LOG10E / concentration }[observationScale(model)];
}

export function lowestConcentration(whole: Model): number {
  const model = outputView(whole);
  const observed = onObservations(model, findColumn(model.dataset, "DV"));
  return smallestPositive(observed.map((value) => toConcentration(model, value))) ?? 0.2;
}

export function typicalConcentration(whole: Model): number {
  const model = outputView(whole);
  const median = toConcentration(model, typicalColumnValue(model, "DV", "observations"));
  return median > 0 ? median : lowestConcentration(model);
}
