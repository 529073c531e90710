import { InputError } from "../data/input-error.ts";
import type { Expression } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { setAbsorption } from "./absorption.ts";
import { absorptionPath, addMeanTime, renameMeanTime, withAbsorptionPath } from "./absorption-path.ts";
import { dependencies } from "./dataflow.ts";
import { structuralFeatures } from "./features.ts";
import { parametersIn } from "./individual-parameters.ts";
import { removeLagTime } from "./lag-time.ts";
import { elasticity, typicalValue } from "./probe.ts";
import { rescaleParameter } from "./rescale.ts";

/**
 * Puts `count` transit compartments ahead of the depot. With `depot: false` the depot is one more of them.
 * Transits replace a lag, and a dose that went straight to central or into a Weibull depot gets first-order absorption.
 */
export function setTransits(
  model: Model,
  count: number,
  { depot = true }: { readonly depot?: boolean } = {},
): Model {
  if (!Number.isInteger(count) || count < 0) {
    throw new InputError(`The number of transit compartments must be a whole number from 0, not ${count}.`);
  }
  const { absorption, transits } = structuralFeatures(model);
  if (transits.count === count && (count === 0 || transits.depot === depot)) return model;
  if (count === 0) return removeTransits(model);
  const direct = absorption !== "FO" && absorption !== "SEQ-ZO-FO";
  const start = removeLagTime(direct ? setAbsorption(model, "FO") : model);
  return depot ? transitsIntoDepot(start, count) : transitsIntoCentral(start, count + 1);
}

function removeTransits(model: Model): Model {
  const { transits, depot } = absorptionPath(model);
  const plain = withAbsorptionPath(model, { zeroOrder: "keep", depot: depot ?? transits?.time });
  return depot ? plain : renameMeanTime(plain, absorptionPath(plain).depot, "MAT");
}

function transitsIntoDepot(model: Model, compartments: number): Model {
  const path = absorptionPath(model);
  const [delayed, time]: [Model, Expression] = path.transits
    ? [model, path.transits.time]
    : addMeanTime(model, "MDT");
  const [timed, depot]: [Model, Expression] = path.depot
    ? [delayed, path.depot]
    : addMeanTime(delayed, "MAT");
  return withAbsorptionPath(timed, { zeroOrder: "keep", transits: { compartments, time }, depot });
}

/** Where a transit time and a depot merge, the one with variability goes on, and starts at their sum. */
function transitsIntoCentral(model: Model, compartments: number): Model {
  const { transits, depot } = absorptionPath(model);
  const times = [transits?.time, depot].filter((time) => time !== undefined);
  const time = times.find((each) => dependencies(model, each).eta.size > 0) ?? times[0];
  if (!time) throw new RangeError("First-order absorption has a depot or transits.");
  const factor = times.reduce((sum, each) => sum + typicalValue(model, each), 0) / typicalValue(model, time);
  const [parameter] = parametersIn(model, time);
  const merged =
    parameter && times.length > 1
      ? rescaleParameter(model, parameter, factor ** Math.sign(elasticity(model, time, parameter)))
      : model;
  const chained = withAbsorptionPath(merged, { zeroOrder: "keep", transits: { compartments, time } });
  return renameMeanTime(chained, absorptionPath(chained).transits?.time, "MDT");
}
