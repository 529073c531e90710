import { z } from "zod";
import type { CovariateEffect } from "../../src/modeling/covariate-effects.ts";

/** `WT, (CL, AGE)`, `WT CL:AGE` and the YAML `[WT, [CL, AGE]]` all give WT and CL:AGE. */
function entriesOf(value: unknown): unknown {
  if (Array.isArray(value))
    return value.flatMap((each) => (Array.isArray(each) ? each.join(":") : entriesOf(each)));
  if (typeof value !== "string") return value;
  return value
    .replace(
      /\(([^()]*)\)|(?<!^\s*)\[([^[\]]*)\]/g,
      (_, round?: string, square?: string) => ` ${(round ?? square ?? "").replaceAll(",", ":")} `,
    )
    .replace(/\s*:\s*/g, ":")
    .split(/[\s,[\]]+/)
    .filter((entry) => entry !== "");
}

const entry = z
  .string()
  .toUpperCase()
  .regex(/^[\w-]+(:[\w-]+)?$/, {
    error: ({ input }) => `"${String(input)}" is neither a covariate, as WT, nor a pair, as CL:WT.`,
  });

export const mechanisticOption = z
  .preprocess(entriesOf, z.array(entry))
  .optional()
  .describe("Covariates, or pairs such as CL:WT, whose effects are searched before the others.");

/** A pair may name its parameter and its covariate in either order. */
export function selects(entry: string, { parameter, covariate }: CovariateEffect): boolean {
  return [covariate, `${parameter}:${covariate}`, `${covariate}:${parameter}`].includes(entry);
}
