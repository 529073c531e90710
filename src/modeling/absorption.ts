import { InputError } from "../data/input-error.ts";
import type { Expression } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { absorptionPath, addMeanTime, renameMeanTime, withAbsorptionPath } from "./absorption-path.ts";
import { doseClockObstacle } from "./dose-clock.ts";
import { type Absorption, structuralFeatures } from "./features.ts";
import { removeLagTime } from "./lag-time.ts";
import { oralDose } from "./oral-dose.ts";
import { withWeibullDepot } from "./weibull.ts";

/** Why the model's data rule out this absorption; undefined when they do not. */
export function absorptionObstacle(model: Model, kind: Absorption): string | undefined {
  const { absorption } = structuralFeatures(model);
  const { inputs } = oralDose(model);
  if (absorption === kind) return undefined;
  const modelled = inputs.has("duration") || inputs.has("rate");
  if (modelled && (inputs.has("infusion") || (absorption === "ZO" && inputs.has("bolus")))) {
    return "doses with a modelled rate or duration share their CMT value with other doses";
  }
  if (kind === "WEIBULL") return doseClockObstacle(model);
  const zeroOrder = kind === "ZO" || kind === "SEQ-ZO-FO";
  return zeroOrder && inputs.has("infusion")
    ? "the RATE column already makes its doses infusions"
    : undefined;
}

/**
 * The mean absorption time passes from the old form to the new with its variability.
 * Lag and bioavailability stay with the dose. Transits stay unless the dose goes straight to central.
 * Weibull absorption replaces both lag and transits.
 */
export function setAbsorption(model: Model, kind: Absorption): Model {
  if (structuralFeatures(model).absorption === kind) return model;
  const obstacle = absorptionObstacle(model, kind);
  if (obstacle) {
    throw new InputError(`Model ${model.name} cannot have ${kind} absorption: ${obstacle}.`, {
      remedy: `Take ABSORPTION(${kind}) out of the search space.`,
    });
  }
  if (kind === "INST") return withAbsorptionPath(model, {});

  const { zeroOrder, transits, depot } = absorptionPath(model);
  const existing = depot ?? transits?.time ?? zeroOrder;
  const [timed, time]: [Model, Expression] = existing ? [model, existing] : addMeanTime(model, "MAT");
  if (kind === "ZO") {
    const direct = withAbsorptionPath(timed, { zeroOrder: time });
    return renameMeanTime(direct, absorptionPath(direct).zeroOrder, "MAT");
  }
  if (kind === "WEIBULL") {
    const plain = removeLagTime(withAbsorptionPath(timed, { depot: time }));
    const { absorption, lagTime } = structuralFeatures(model);
    const isNested = absorption === "FO" && !lagTime && !transits;
    return withWeibullDepot(renameMeanTime(plain, absorptionPath(plain).depot, "MAT"), isNested ? 1 : 1.5);
  }
  const firstOrder = transits ? { transits, depot } : { depot: time };
  if (kind === "FO") return withAbsorptionPath(timed, firstOrder);
  const [delayed, delay] = addMeanTime(timed, "MDT");
  return withAbsorptionPath(delayed, { ...firstOrder, zeroOrder: delay });
}
