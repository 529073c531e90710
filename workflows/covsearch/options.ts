import { z } from "zod";
import { InputError } from "../../src/data/input-error.ts";
import { parseSearchSpace } from "../../src/mfl/parse.ts";
import type { SearchSpace } from "../../src/mfl/search-space.ts";
import { choice, numeric, text, toggle } from "../options.ts";
import { strictnessOption } from "../rounds/ranking-options.ts";
import { mechanisticOption } from "./mechanistic.ts";
import { sambaOptions } from "./samba/options.ts";

export const defaultCovariateSpace = "COVARIATE?(@IIV,@CONTINUOUS,EXP);COVARIATE?(@IIV,@CATEGORICAL,CAT)";

const level = (): z.ZodType<number> => numeric(z.number().gt(0).lt(1));

export const covsearchOptions = z.strictObject({
  "search-space": text().default(defaultCovariateSpace).describe("The effects to add and to test, in MFL."),
  algorithm: choice(["scm-forward-then-backward", "scm-forward", "samba", "samba-foce"])
    .default("scm-forward-then-backward")
    .describe("How effects are selected."),
  "p-forward": level().default(0.01).describe("The significance level at which an effect enters."),
  "p-backward": level().default(0.001).describe("The significance level at which an effect stays."),
  "max-steps": numeric(z.number().int().min(-1))
    .default(-1)
    .describe("The most steps in each phase; -1 for no limit."),
  "adaptive-scope-reduction": toggle()
    .default(false)
    .describe("Put effects aside once they are not significant, and test them again at the end."),
  "mechanistic-covariates": mechanisticOption,
  "mandatory-only": toggle().default(false).describe("Add the mandatory effects and test nothing."),
  "max-eval": toggle()
    .default(false)
    .describe("Stop each candidate after 3.1 times the evaluations that the input took."),
  "naming-index-offset": numeric(z.number().int().min(0))
    .default(0)
    .describe("Added to the number in each candidate's name."),
  strictness: strictnessOption,
  ...sambaOptions,
});

export type CovsearchOptions = z.output<typeof covsearchOptions>;

export function spaceOf(options: CovsearchOptions): SearchSpace {
  const space = parseSearchSpace(options["search-space"]);
  const stray = [...space.features, ...space.statements].find(({ category }) => category !== "COVARIATE");
  if (!stray) return space;
  throw new InputError(`${stray.category} statements are not supported by covsearch.`, {
    remedy: "Its search space takes only COVARIATE and LET.",
  });
}
