import type { Command } from "commander";
import { openContext } from "../../contexts/context.ts";
import { newestContext } from "../../contexts/newest-context.ts";
import { findModel } from "../../workflows/find-model.ts";
import { checkOutFolder, writeFitFiles } from "../../workflows/fit-files.ts";
import { addContextArgument, addJsonFlag, path } from "../flags.ts";
import { printJson, printLines, printWarning } from "../terminal/text.ts";

interface Flags {
  readonly name: string;
  readonly out: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  addContextArgument(command)
    .option(
      "--name <model>",
      "A name from amd models, step/name, or a step for the model it selected.",
      "final",
    )
    .requiredOption("--out <folder>", "Where to write model.ctl, its data and its results.", path);
  addJsonFlag(command).action((folder: string | undefined, { name, out, json }: Flags) => {
    const context = openContext(folder ?? newestContext("."), "read");
    try {
      const { model, result } = findModel(context, name);
      const inputs = context.run.inputs().files;
      checkOutFolder(out, model, inputs);
      if (result?.status !== "fitted") {
        const why = result ? "could not be fitted" : "has not been fitted yet";
        printWarning(`${model.name} ${why}, so it keeps its initial estimates.`);
      }
      const files = writeFitFiles(out, model, result, inputs, printWarning);
      if (json) printJson({ name: model.name, folder: out, files });
      else printLines([`Wrote ${model.name} to ${out}: ${files.join(", ")}.`]);
    } finally {
      context.close();
    }
  });
}
