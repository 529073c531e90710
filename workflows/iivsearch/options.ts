import { z } from "zod";
import { choice, listOf, text, toggle } from "../options.ts";
import { rankingOptions } from "../rounds/ranking-options.ts";

export const iivsearchOptions = z.strictObject({
  algorithm: choice(["top_down_exhaustive", "bottom_up_stepwise", "simultaneous_stepwise", "skip"])
    .default("top_down_exhaustive")
    .describe("How the number of etas is found."),
  "correlation-algorithm": choice(["top_down_exhaustive", "skip"])
    .optional()
    .describe("How the blocks are found. By default every structure is tried."),
  "iiv-strategy": choice(["no_add", "add_diagonal", "fullblock", "pd_add_diagonal", "pd_fullblock"])
    .default("no_add")
    .describe("The etas that are added before the search. The pd_ ones go on the PD parameters."),
  keep: listOf(text())
    .optional()
    .describe("Parameters that keep their eta. By default, the central clearance."),
  "search-space": text()
    .optional()
    .describe(
      "IIV and COVARIANCE statements in MFL. They take the place of keep and of what iiv-strategy adds.",
    ),
  "as-fullblock": toggle().default(false).describe("Start with all etas in one block."),
  ...rankingOptions,
  "e-p": text()
    .optional()
    .describe("For mbic: how many variances are expected to be needed, or a share such as 50%."),
  "e-q": text().optional().describe("For mbic: the same for covariances."),
  linearize: toggle()
    .default(false)
    .describe("Search on the linearized model, and fit only the winner as a real one."),
});

export type IivsearchOptions = z.output<typeof iivsearchOptions>;

export function searchesBlocks(options: IivsearchOptions): boolean {
  return options.algorithm !== "simultaneous_stepwise" && options["correlation-algorithm"] !== "skip";
}
