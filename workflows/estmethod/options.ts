import { z } from "zod";
import { methodNames } from "../../src/search/estimation-methods.ts";
import { choice, listOf, toggle } from "../options.ts";

/** NONMEM's ADVAN for each. */
export const solvers = { CVODES: 14, DGEAR: 8, DVERK: 6, IDA: 15, LSODA: 13, LSODI: 9 } as const;
export type Solver = keyof typeof solvers;
export const solverNames = Object.keys(solvers) as Solver[];

export const uncertaintyMethods = ["SANDWICH", "SMAT", "RMAT", "EFIM"] as const;

export const estmethodOptions = z.strictObject({
  algorithm: choice(["exhaustive", "exhaustive_with_update", "exhaustive_only_eval"]).describe(
    "exhaustive starts from the initial estimates, exhaustive_with_update also from those of FOCE, and exhaustive_only_eval estimates nothing.",
  ),
  methods: listOf(choice([...methodNames, "BAYES", "all"]))
    .optional()
    .describe("The estimation methods; by default the model's own. BAYES is not supported."),
  solvers: listOf(choice([...solverNames, "all"]))
    .optional()
    .describe("NONMEM's solvers for $DES. They change only the ADVAN of an export."),
  "parameter-uncertainty-methods": listOf(choice([...uncertaintyMethods, "all"]))
    .optional()
    .describe("How the standard errors are computed."),
  "compare-ofv": toggle()
    .default(true)
    .describe("End each candidate with importance sampling, so that the OFVs compare across methods."),
});

export type EstmethodOptions = z.output<typeof estmethodOptions>;
