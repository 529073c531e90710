import type { Model } from "../model/model.ts";
import { structuralFeatures } from "./features.ts";
import { oralDose } from "./oral-dose.ts";
import { structureOf } from "./structure.ts";

export type Administration = "iv" | "oral" | "ivoral";

/** Doses count as oral when the model absorbs them. Throws an InputError if the structure is not recognised. */
export function administrationOf(model: Model): Administration {
  if (oralDose(model).routes.length < structureOf(model).system.doses.length) return "ivoral";
  return structuralFeatures(model).absorption === "INST" ? "iv" : "oral";
}
