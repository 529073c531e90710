import type { Command } from "commander";
import { ThreadFitter } from "../../src/fitting/thread-fitter.ts";
import { Unfinished } from "../exit.ts";
import { addJsonFlag, path, wholeNumber } from "../flags.ts";
import { printJson, printLines, printWarning } from "../terminal/text.ts";

interface Flags {
  readonly evaluate?: boolean;
  readonly data?: string;
  readonly problem?: number;
  readonly out?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .argument("<model>", "A NONMEM control stream.", path)
    .option("--evaluate", "Keep the initial estimates, and compute the objective there.")
    .option("--data <file>", "A dataset in place of the one that $DATA names.", path)
    .option("--problem <n>", "Which $PROBLEM to fit, in a file with several.", wholeNumber(1, 9999))
    .option("--out <folder>", "Write the fitted model, its data, results and tables there.", path);
  addJsonFlag(command).action(async (file: string, flags: Flags) => {
    // On a thread of its own, the engine loads while the model is read, and cannot keep Ctrl-C waiting.
    const fitter = new ThreadFitter({ jobs: 1 });
    try {
      await fit(fitter, file, flags);
    } finally {
      await fitter.close();
    }
  });
}

async function fit(fitter: ThreadFitter, file: string, flags: Flags): Promise<void> {
  const { evaluate, data, problem, out, json } = flags;
  const [{ readModel }, { checkOutFolder, summarizeFit, writeFitFiles }, { fitSummary }] = await Promise.all([
    import("../../workflows/read-model.ts"),
    import("../../workflows/fit-files.ts"),
    import("../terminal/fit-summary.ts"),
  ]);
  const { model, files } = readModel(file, data, printWarning, problem);
  if (out) checkOutFolder(out, model, files);
  const result = await fitter.fit(model, { evaluate, uncertainty: model.covariance !== null });
  if (result.status === "failed") throw new Unfinished(`${file} could not be fitted: ${result.reason}.`);

  for (const warning of result.warnings) printWarning(warning);
  const written = out ? writeFitFiles(out, model, result, files, printWarning) : [];
  if (json) printJson(summarizeFit(model, result));
  else
    printLines([
      ...fitSummary(model, result),
      ...(out ? ["", `Wrote ${written.join(", ")} to ${out}.`] : []),
    ]);
}
