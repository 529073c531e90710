import { z } from "zod";
import { choice, text } from "../options.ts";

/** What a strategy file may set for all of its steps, and a flag may override. */
export const strategyOptions = z.strictObject({
  "search-space": text()
    .optional()
    .describe("The structures to try, in MFL. The default suits the model's route of administration."),
  strictness: text().optional().describe("What a fit must satisfy to be ranked, in every step."),
  "retries-strategy": choice(["all_final", "final", "skip"])
    .default("all_final")
    .describe("Refit from perturbed estimates after every step, after the last, or never."),
});

/** What a run says about its start model. */
export const startOptions = z.strictObject({
  "parameter-uncertainty-method": choice(["SANDWICH", "RMAT", "SMAT", "EFIM"])
    .optional()
    .describe(
      "Compute standard errors in this way, whatever the model's $COVARIANCE says. EFIM is not supported.",
    ),
  administration: choice(["oral", "iv", "ivoral"])
    .optional()
    .describe("The route, which is read from the model. A run is refused if this differs."),
  modeltype: choice(["basic_pk", "pkpd", "drug_metabolite", "tmdd", "kpd"])
    .default("basic_pk")
    .describe("The kind of model. Only basic_pk is supported."),
});
