import type { Model } from "../../src/model/model.ts";
import { structuralFeatures } from "../../src/modeling/features.ts";
import { oralDose } from "../../src/modeling/oral-dose.ts";

export type Administration = "oral" | "iv" | "ivoral";

/** Doses with an absorption process are oral, and any others beside them intravenous. */
export function administrationOf(model: Model): Administration {
  if (structuralFeatures(model).absorption === "INST") return "iv";
  return oralDose(model).routes.length === model.system?.doses.length ? "oral" : "ivoral";
}

const oralInput = "ABSORPTION([FO,ZO,SEQ-ZO-FO]);LAGTIME([OFF,ON]);TRANSITS([0,1,3,10],*)";

const spaces: Readonly<Record<Administration, string>> = {
  oral: `${oralInput};ELIMINATION(FO);PERIPHERALS(0..1)`,
  ivoral: `${oralInput};ELIMINATION(FO);PERIPHERALS(0..2)`,
  iv: "ELIMINATION(FO);PERIPHERALS(0..2)",
};

/** The structures that a strategy tries when it is given none. */
export function defaultSearchSpace(model: Model): string {
  return spaces[administrationOf(model)];
}
