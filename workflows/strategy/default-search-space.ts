import { findColumn } from "../../src/data/dataset.ts";
import { selectParts } from "../../src/mfl/operations.ts";
import { printSpace } from "../../src/mfl/print.ts";
import type { Model } from "../../src/model/model.ts";
import { type Administration, administrationOf } from "../../src/modeling/administration.ts";
import { structuralFeatures } from "../../src/modeling/features.ts";
import { defaultCovariateSpace } from "../covsearch/options.ts";
import type { Settings } from "../parse-options.ts";
import type { ModelType } from "./model-type.ts";
import { spaceIn } from "./space-parts.ts";

const oralInput = "ABSORPTION([FO,ZO,SEQ-ZO-FO]);LAGTIME([OFF,ON]);TRANSITS([0,1,3,10],*)";

/** The structures that are tried when none are given. Elimination stays the model's own, unless a target binds. */
export function defaultSearchSpace(
  model: Model,
  administration: Administration = administrationOf(model),
  type: ModelType = "basic_pk",
): string {
  const elimination = type === "tmdd" ? "[MM,MIX-FO-MM]" : structuralFeatures(model).elimination;
  const disposition = `ELIMINATION(${elimination});PERIPHERALS(0..${administration === "oral" ? 1 : 2})`;
  return administration === "iv" ? disposition : `${oralInput};${disposition}`;
}

/** With two routes, the residual error may differ between them. */
function covariateSpace({ dataset }: Model, type: ModelType): string {
  if (type === "pkpd") return defaultCovariateSpace.replaceAll("@IIV", "@PD_IIV");
  const hasTwoRoutes = type === "basic_pk" && new Set(findColumn(dataset, "ADMID")).size > 1;
  return hasTwoRoutes ? `${defaultCovariateSpace};COVARIATE?(RUV,ADMID,CAT)` : defaultCovariateSpace;
}

/** A step's settings with the default of each part that its search space leaves out. */
export function withDefaultSpace(
  tool: string,
  settings: Settings,
  model: Model,
  administration: Administration | undefined,
  type: ModelType,
): Settings {
  const given = settings.get("search-space");
  const withSpace = (value: string): Settings =>
    new Map([...settings, ["search-space", { ...given, value }]]);
  if (tool === "covsearch" && !given) return withSpace(covariateSpace(model, type));
  if (tool !== "modelsearch") return settings;
  if (!given) return withSpace(defaultSearchSpace(model, administration, type));
  const space = spaceIn(given);
  const allometry = selectParts(space, "allometry");
  if (allometry.features.length === 0 || printSpace(allometry) !== printSpace(space)) return settings;
  return withSpace(`${defaultSearchSpace(model, administration, type)};${printSpace(allometry)}`);
}
