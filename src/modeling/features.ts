import type { Model } from "../model/model.ts";
import { dependencies } from "./dataflow.ts";
import { oralDose } from "./oral-dose.ts";
import { typicalValue } from "./probe.ts";
import { type Elimination, eliminationKind } from "./saturation.ts";
import { structureOf } from "./structure.ts";

export type Absorption = "INST" | "FO" | "ZO" | "SEQ-ZO-FO" | "WEIBULL";

export interface StructuralFeatures {
  readonly absorption: Absorption;
  readonly elimination: Elimination;
  readonly lagTime: boolean;
  /** As MFL counts: without a depot, `count` + 1 compartments share the transit rate. "N" is estimated. */
  readonly transits: { readonly count: number | "N"; readonly depot: boolean };
  readonly peripherals: number;
}

/** Throws an InputError that says why when the model has no structure that can be searched. */
export function structuralFeatures(model: Model): StructuralFeatures {
  const { chain, hasDepot, peripherals, weibull, gammaInput } = structureOf(model);
  const { inputs } = oralDose(model);
  const zeroOrder = inputs.has("duration") || inputs.has("rate");
  const direct = zeroOrder ? "ZO" : "INST";
  const indirect = zeroOrder ? "SEQ-ZO-FO" : "FO";
  return {
    absorption: weibull ? "WEIBULL" : chain.length === 0 && !gammaInput ? direct : indirect,
    elimination: eliminationKind(model),
    lagTime: hasLagTime(model),
    transits: gammaInput
      ? { count: "N", depot: hasDepot }
      : { count: Math.max(chain.length - 1, 0), depot: chain.length === 0 || hasDepot },
    peripherals: peripherals.length,
  };
}

/** A lag that is switched off by a theta fixed at zero is no lag. */
function hasLagTime(model: Model): boolean {
  const { lag } = oralDose(model).attributes;
  if (!lag) return false;
  const { theta, columns } = dependencies(model, lag);
  const estimated = model.thetas.some(({ name, fixed }) => !fixed && theta.has(name));
  return estimated || columns.size > 0 || typicalValue(model, lag) !== 0;
}
