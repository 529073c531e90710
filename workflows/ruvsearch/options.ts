import { z } from "zod";
import type { Model } from "../../src/model/model.ts";
import { censoringOf } from "../../src/modeling/censoring.ts";
import { outputView } from "../../src/modeling/dependent-variables.ts";
import { errorFeatureKinds } from "../../src/search/cwres-screening.ts";
import { choice, listOf, numeric } from "../options.ts";
import { strictnessOption } from "../rounds/ranking-options.ts";

export const ruvsearchOptions = z.strictObject({
  groups: numeric(z.number().int().min(2).max(100))
    .default(4)
    .describe("The time after dose is cut into this many groups, and each boundary is tried."),
  "p-value": numeric(z.number().gt(0).lt(1))
    .default(0.001)
    .describe("The significance level of each addition."),
  skip: listOf(choice(errorFeatureKinds)).default([]).describe("Kinds of error model not to try."),
  "max-iter": numeric(z.number().int().min(1).max(3)).default(3).describe("The most features to add."),
  confirm: choice(["best", "every"])
    .optional()
    .describe(
      "Fit the real model with only the best extension of the screening, or with every one. Default: best, and every under M3 or M4.",
    ),
  dv: numeric(z.number().int())
    .optional()
    .describe("The DVID of the dependent variable whose error is searched. Default: the lowest."),
  strictness: strictnessOption,
});

export type RuvsearchOptions = z.output<typeof ruvsearchOptions>;

/** Censoring cuts off the lower tail of the CWRES, so there the screening is good only for starting values. */
export function confirmed(
  { confirm, dv }: Pick<RuvsearchOptions, "confirm" | "dv">,
  model: Model,
): "best" | "every" {
  return confirm ?? (censoringOf(outputView(model, dv)) ? "every" : "best");
}
