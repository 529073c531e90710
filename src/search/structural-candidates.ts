import { InputError } from "../data/input-error.ts";
import type { AllometryFeature, Feature, StructuralFeature } from "../mfl/feature.ts";
import { isAbsence } from "../mfl/model-features.ts";
import { partOf } from "../mfl/operations.ts";
import { printFeature } from "../mfl/print.ts";
import type { Model } from "../model/model.ts";
import { setAbsorption } from "../modeling/absorption.ts";
import { addAllometry } from "../modeling/allometry.ts";
import { type IndividualEtas, joinEtas } from "../modeling/covariance-blocks.ts";
import { setElimination } from "../modeling/elimination.ts";
import { setEstimatedTransits } from "../modeling/estimated-transits.ts";
import { iivEtas } from "../modeling/etas.ts";
import { addIiv, addPkIiv } from "../modeling/iiv.ts";
import { parametersWithIiv } from "../modeling/individual-parameters.ts";
import { addLagTime, removeLagTime } from "../modeling/lag-time.ts";
import { setPeripherals } from "../modeling/peripherals.ts";
import { absorptionDelayParameter } from "../modeling/roles.ts";
import { setTransits } from "../modeling/transits.ts";
import type { Path } from "./structures.ts";

export const iivStrategies = ["no_add", "absorption_delay", "add_diagonal", "fullblock"] as const;
export type IivStrategy = (typeof iivStrategies)[number];

type Transformation = (model: Model) => Model;

/** Throws an InputError for a feature that cannot be built. */
export function transformationFor(feature: Feature): Transformation {
  const transformation = partOf(feature) === "pk" ? structuralChange(feature) : undefined;
  if (transformation) return transformation;
  throw new InputError(`${printFeature(feature)} is not supported.`, {
    remedy:
      "Take it out of the search space. What can be searched is ABSORPTION, ELIMINATION, LAGTIME, TRANSITS and the drug's PERIPHERALS, with ALLOMETRY.",
  });
}

function structuralChange(feature: Feature): Transformation | undefined {
  switch (feature.category) {
    case "ABSORPTION":
      return (model) => setAbsorption(model, feature.mode);
    case "ELIMINATION":
      return (model) => setElimination(model, feature.mode);
    case "LAGTIME":
      return feature.mode === "ON" ? addLagTime : removeLagTime;
    case "TRANSITS": {
      const { count, mode } = feature;
      const options = { depot: mode === "DEPOT" };
      return (model) =>
        count === "N" ? setEstimatedTransits(model, options) : setTransits(model, count, options);
    }
    case "PERIPHERALS":
      return (model) => setPeripherals(model, feature.count);
    default:
      return undefined;
  }
}

/** What is to go goes first, so that a lag or transits never stand in the way of what replaces them. */
export function applyFeatures(model: Model, features: Path): Model {
  const order = (feature: StructuralFeature): number => (isAbsence(feature) ? 0 : 1);
  return features
    .toSorted((a, b) => order(a) - order(b))
    .reduce((changed, feature) => transformationFor(feature)(changed), model);
}

/** Scales the clearances and volumes that are not scaled yet, such as a new peripheral's. */
export function applyAllometry(model: Model, allometry: AllometryFeature | undefined): Model {
  return allometry
    ? addAllometry(model, { variable: allometry.covariate, reference: allometry.reference })
    : model;
}

export function applyIivStrategy(model: Model, strategy: IivStrategy, estimates?: IndividualEtas): Model {
  const start = { init: 0.01 };
  switch (strategy) {
    case "no_add":
      return model;
    case "absorption_delay": {
      const delay = absorptionDelayParameter(model);
      return delay && !parametersWithIiv(model).includes(delay) ? addIiv(model, delay, start) : model;
    }
    case "add_diagonal":
      return addPkIiv(model, start);
    case "fullblock":
      return joinFreeEtas(addPkIiv(model, start), estimates);
  }
}

export function joinFreeEtas(model: Model, estimates?: IndividualEtas): Model {
  const free = iivEtas(model).filter(({ fixed }) => !fixed);
  return joinEtas(
    model,
    free.map(({ eta }) => eta),
    estimates,
  );
}
