import { resolve } from "node:path";
import type { Plan } from "../contexts/run-store.ts";
import { InputError } from "../src/data/input-error.ts";
import { ThreadFitter } from "../src/fitting/thread-fitter.ts";
import type { Model } from "../src/model/model.ts";
import type { OpenRun } from "../workflows/open-run.ts";
import type { ExecutionFlags, SearchFlags } from "./flags.ts";
import { onInterrupt } from "./interrupt.ts";
import { Progress } from "./terminal/progress.ts";
import { printable, printJson, printLines, shellWord } from "./terminal/text.ts";

/** What a command makes of the user's model. */
export type Planner = (
  model: Model,
  warn: (message: string) => void,
) => Promise<{ readonly plan: Plan; readonly model: Model; readonly files: readonly string[] }>;

/** Reads and checks every input, and only then makes the context and runs. */
export async function search(flags: SearchFlags, planner: Planner): Promise<void> {
  const { model: file, data, context: folder, seed } = flags;
  if (file === undefined) {
    throw new InputError(data ? "Starting from a dataset alone is not supported." : "--model is missing.", {
      remedy: "Name the control stream to start from, as in --model base.ctl.",
    });
  }
  await runToEnd(flags, async () => {
    const [{ readModel }, { openRun }] = await Promise.all([
      import("./read-model.ts"),
      import("../workflows/open-run.ts"),
    ]);
    const warnings = new Set<string>();
    const warn = (message: string): void => void warnings.add(message);
    const read = readModel(file, data, warn);
    const { plan, model, files } = await planner(read.model, warn);
    const inputs = [...read.files, ...files].map((input) => resolve(input));
    return openRun({ plan, model, files: inputs, warnings: [...warnings], seed, folder });
  });
}

/** Shows a run's progress, then its results. */
export async function runToEnd(flags: ExecutionFlags, open: () => Promise<OpenRun>): Promise<void> {
  // First of all, so that the threads load the engine while this one reads the inputs.
  const fitter = new ThreadFitter({ jobs: flags.jobs });
  const progress = new Progress(process.stderr, flags.verbose ? "debug" : flags.quiet ? "warning" : "info");
  let run: OpenRun | undefined;
  onInterrupt(() => "Interrupted before any fit. To go on, repeat the command.");
  try {
    const [{ executeRun }, { runSummary }] = await Promise.all([
      import("../workflows/execute-run.ts"),
      import("./terminal/run-summary.ts"),
    ]);
    run = await open();
    const { context } = run;
    const interruption = new AbortController();
    onInterrupt(() => {
      progress.stop();
      interruption.abort();
      context.close();
      return `Interrupted. To go on from here: amd resume ${printable(shellWord(context.folder))}`;
    });
    const outcome = await executeRun(run, {
      fitter,
      onEvent: (event) => progress.show(event),
      signal: interruption.signal,
    });
    progress.stop();
    if (flags.json) printJson({ context: context.folder, ...outcome.results, fits: outcome.fits });
    else printLines(runSummary(outcome, context.folder, process.uptime()));
  } finally {
    progress.stop();
    run?.context.close();
    await fitter.close();
  }
}
