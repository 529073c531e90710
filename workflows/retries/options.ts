import { z } from "zod";
import { choice, numeric, text, toggle } from "../options.ts";
import { strictnessOption } from "../rounds/ranking-options.ts";

export const retriesOptions = z.strictObject({
  "number-of-candidates": numeric(z.number().int().min(1).max(1000)).default(5).describe("How many refits."),
  fraction: numeric(z.number().gt(0).lt(1)).default(0.1).describe("How far the estimates are moved."),
  scale: choice(["UCP", "normal"])
    .default("UCP")
    .describe("normal moves each value by up to the fraction; UCP moves thetas by about a tenth of that."),
  "use-initial-estimates": toggle()
    .default(false)
    .describe("Move the initial estimates, not the final ones."),
  "prefix-name": text()
    .refine((prefix) => /^[\w-]*$/.test(prefix), "Use letters, digits, - and _ only.")
    .optional()
    .describe("Goes before the candidates' names."),
  strictness: strictnessOption,
});

export type RetriesOptions = z.output<typeof retriesOptions>;
