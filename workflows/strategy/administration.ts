import type { Model } from "../../src/model/model.ts";
import { structuralFeatures } from "../../src/modeling/features.ts";
import { oralDose } from "../../src/modeling/oral-dose.ts";

export type Administration = "oral" | "iv" | "ivoral";

/** Doses with an absorption process are oral, and any others beside them intravenous. */
export function administrationOf(model: Model): Administration {
  if (structuralFeatures(model).absorption === "INST") return "iv";
  return oralDose(model).routes.length === model.system?.doses.length ? "oral" : "ivoral";
}
