import { z } from "zod";
import { regressionMethods } from "../../../src/search/eta-regression.ts";
import { choice, numeric, toggle } from "../../options.ts";

/** Without defaults in the schema, so that one given to another algorithm can be refused. */
export const sambaOptions = {
  nsamples: numeric(z.number().int().min(1).max(1000))
    .optional()
    .describe("For SAMBA: the etas drawn for each individual. Default: 10."),
  "samba-max-covariates": numeric(z.number().int().min(1))
    .optional()
    .describe("For SAMBA: the most effects to add to one parameter. Default: 3."),
  "samba-selection-criterion": choice(["bic", "lrt"])
    .optional()
    .describe("For SAMBA: what judges regressions and fits; by default bic. lrt tests at p-forward."),
  "samba-linreg-method": choice(regressionMethods)
    .optional()
    .describe("For SAMBA: how the etas are regressed; by default ols."),
  "samba-stepwise-lcs": toggle()
    .optional()
    .describe("For SAMBA: select covariates one after another; with no, each is judged alone. Default: yes."),
};

export const sambaKeys = Object.keys(sambaOptions) as (keyof typeof sambaOptions)[];

export const usesSamba = ({ algorithm }: { readonly algorithm: string }): boolean =>
  algorithm.startsWith("samba");
