import type { Fit } from "../../model/fit-result.ts";
import type { Model } from "../../model/model.ts";
import { randomVariables } from "../../model/parameters.ts";
import { fittedModel } from "./fitted-model.ts";
import { lineariser } from "./linearisation.ts";

/** A column over all records for each eta and each epsilon, in the model's order. */
export interface PredictionSlopes {
  readonly g: readonly Float64Array[];
  readonly h: readonly Float64Array[];
}

/** ∂Y/∂η and ∂Y/∂ε at the individuals' etas. The slope by an eta of variance zero is given as 0. */
export function predictionSlopes(model: Model, fit: Fit): PredictionSlopes {
  const fitted = fittedModel(model, fit);
  const linearise = lineariser(fitted, "all");
  const column = (): Float64Array => new Float64Array(model.dataset.length);
  const [g, h] = [fitted.places.map(column), randomVariables(model.sigma).map(column)];
  for (const individual of fitted.modes.keys()) {
    for (const row of linearise(individual, "mode")) {
      for (const [k, place] of fitted.places.entries()) g[k]![row.record] = row.g[place] ?? 0;
      for (const [m, slope] of row.h.entries()) h[m]![row.record] = slope;
    }
  }
  return { g, h };
}
