import { InputError } from "../data/input-error.ts";
import type { Expression } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { addMeanTime } from "./absorption-path.ts";
import { structuralFeatures } from "./features.ts";
import { oralDose, placeOralDose } from "./oral-dose.ts";
import { structureOf } from "./structure.ts";

/** Delays each oral dose by MDT, which starts at half the earliest sampling time. */
export function addLagTime(model: Model): Model {
  if (structuralFeatures(model).lagTime) return model;
  const { weibull, gammaInput } = structureOf(model);
  if (weibull || gammaInput) {
    const feature = weibull ? "ABSORPTION(WEIBULL)" : "TRANSITS(N)";
    throw new InputError(
      `A lag time is not supported together with ${feature}, which model ${model.name} has.`,
      {
        remedy: "Change to first-order absorption without estimated transits first.",
      },
    );
  }
  return withLag(...addMeanTime(model, "MDT"));
}

export function removeLagTime(model: Model): Model {
  return structuralFeatures(model).lagTime ? withLag(model, undefined) : model;
}

function withLag(model: Model, lag: Expression | undefined): Model {
  const { system, chain, central } = structureOf(model);
  const attributes = { ...oralDose(model).attributes, lag };
  return placeOralDose(model, system, { compartment: chain[0]?.from ?? central.name, attributes });
}
