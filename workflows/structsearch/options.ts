import { z } from "zod";
import { InputError } from "../../src/data/input-error.ts";
import { bic } from "../../src/search/criteria.ts";
import type { RankingRule } from "../../src/search/ranking.ts";
import { parseStrictness } from "../../src/search/strictness.ts";
import { choice, numeric, text } from "../options.ts";
import { strictnessOption } from "../rounds/ranking-options.ts";
import { dvTypesOption } from "./tmdd/dv-types.ts";

export const searchTypes = ["pkpd", "drug_metabolite", "tmdd"] as const;
export type SearchType = (typeof searchTypes)[number];

function initial(parameter: string, limits: z.ZodNumber): z.ZodOptional<z.ZodType<number>> {
  return numeric(limits)
    .optional()
    .describe(`For pkpd: the initial ${parameter}. By default it is estimated from the data.`);
}

export const pdInitialOptions = {
  "b-init": initial("baseline", z.number()),
  "emax-init": initial("greatest effect, as a share of the baseline", z.number().gt(-1)),
  "ec50-init": initial("concentration of half the greatest effect", z.number().gt(0)),
  "met-init": initial("mean equilibration time", z.number().gt(0)),
};

export const structsearchOptions = z.strictObject({
  type: choice(searchTypes).describe("What to add to the PK model."),
  "search-space": text()
    .optional()
    .describe("For pkpd and drug_metabolite: the structures to try, in MFL. The default has the usual ones."),
  ...pdInitialOptions,
  "dv-types": dvTypesOption,
  strictness: strictnessOption,
});

export type StructsearchOptions = z.output<typeof structsearchOptions>;

const readers: Partial<Record<keyof StructsearchOptions, readonly SearchType[]>> = {
  "search-space": ["pkpd", "drug_metabolite"],
  "b-init": ["pkpd"],
  "emax-init": ["pkpd"],
  "ec50-init": ["pkpd"],
  "met-init": ["pkpd"],
  "dv-types": ["tmdd"],
};

export function checkOptionsOfType(options: StructsearchOptions): void {
  for (const [option, value] of Object.entries(options)) {
    const types = readers[option as keyof StructsearchOptions];
    if (value === undefined || !types || types.includes(options.type)) continue;
    throw new InputError(`The option ${option} is for the type ${types.join(" or ")}, not ${options.type}.`, {
      remedy: "Leave it out, or change the type.",
    });
  }
}

export function ruleOf({ strictness }: StructsearchOptions): RankingRule {
  return { criterion: bic("mixed"), strictness: parseStrictness(strictness) };
}
