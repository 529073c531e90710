import type { Model } from "../../src/model/model.ts";
import { type Administration, administrationOf } from "../../src/modeling/administration.ts";

const oralInput = "ABSORPTION([FO,ZO,SEQ-ZO-FO]);LAGTIME([OFF,ON]);TRANSITS([0,1,3,10],*)";

const spaces: Readonly<Record<Administration, string>> = {
  oral: `${oralInput};ELIMINATION(FO);PERIPHERALS(0..1)`,
  ivoral: `${oralInput};ELIMINATION(FO);PERIPHERALS(0..2)`,
  iv: "ELIMINATION(FO);PERIPHERALS(0..2)",
};

/** The structures that are tried when none are given. */
export function defaultSearchSpace(model: Model): string {
  return spaces[administrationOf(model)];
}
