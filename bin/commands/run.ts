import type { Command } from "commander";
import { InputError } from "../../src/data/input-error.ts";
import { startOptions, strategyOptions } from "../../workflows/strategy/options.ts";
import { addInputFlags, addSearchFlags, refuseFlags, type SearchFlags } from "../flags.ts";
import { addSchemaFlags } from "../schema-flags.ts";
import { search } from "../search.ts";

const unsupportedFlags: readonly (readonly [readonly string[], string])[] = [
  [["cl-init", "vc-init", "mat-init"], "A run starts from the initial estimates of its --model."],
  [["b-init", "emax-init", "ec50-init", "met-init", "dv-types"], "Only basic_pk models can be searched."],
  [["lloq-method", "lloq-limit"], "Leave out the records below the limit, with IGNORE in $DATA."],
  [["occasion"], "No step searches for between-occasion variability."],
  [
    ["allometric-variable", "mechanistic-covariates", "covariates", "ignore-datainfo-fallback"],
    "No step searches for covariates. Effects that the start model has are kept.",
  ],
  [["results"], "The start model is always fitted first."],
];

export function define(command: Command): void {
  addInputFlags(command);
  command.optionsGroup("Strategy:").option("--strategy <name>", "SIR, SRI, RSI, or the path of a YAML file.");
  const strategySettings = addSchemaFlags(command, strategyOptions);
  const startSettings = addSchemaFlags(command, startOptions);
  addSearchFlags(command);
  for (const [names, remedy] of unsupportedFlags) refuseFlags(command, names, remedy);

  command.action((flags: SearchFlags & { readonly strategy?: string }) =>
    search(flags, async (given, warn) => {
      if (flags.strategy === undefined) {
        throw new InputError(
          'Without --strategy a run takes the strategy "default", which is not supported.',
          {
            remedy: "Add --strategy SIR (structure, variability, residual error), SRI, RSI, or a YAML file.",
          },
        );
      }
      const [{ readStrategy }, { planStrategy }, { startModel }] = await Promise.all([
        import("../../workflows/strategy/read-strategy.ts"),
        import("../../workflows/strategy/plan.ts"),
        import("../../workflows/strategy/start-model.ts"),
      ]);
      const strategy = readStrategy(flags.strategy);
      const model = startModel(given, startSettings());
      return {
        plan: await planStrategy(strategy, strategySettings(), model, warn),
        model,
        files: [strategy.file],
      };
    }),
  );
}
