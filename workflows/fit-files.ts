import { isContext } from "../contexts/context.ts";
import { checkWritable, writeFiles } from "../contexts/write-files.ts";
import { InputError } from "../src/data/input-error.ts";
import type { Fit, FitResult, Termination } from "../src/model/fit-result.ts";
import type { Model } from "../src/model/model.ts";
import { type Estimates, listParameters, withInitialEstimates } from "../src/model/parameters.ts";
import { printModel } from "../src/nonmem/print.ts";

/** The files that are written for any model, fitted or not. */
const modelFiles = { model: "model.ctl", data: "model.csv", results: "results.json" } as const;

/** What `amd fit --json` prints. Parameters go by NONMEM's labels. */
export interface FitSummary {
  readonly status: "fitted";
  readonly ofv: number;
  readonly minimizationSuccessful: boolean;
  readonly termination: Termination;
  readonly significantDigits: number | null;
  readonly individuals: number;
  readonly observations: number;
  readonly seconds: number;
  readonly estimates: Estimates;
  readonly standardErrors: Estimates | null;
  readonly conditionNumber: number | null;
  /** The model's own name for each label. */
  readonly names: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
}

export function summarizeFit(model: Model, fit: Fit): FitSummary {
  const parameters = listParameters(model);
  const byLabel = (values: Estimates): Estimates =>
    Object.fromEntries(
      parameters.flatMap(({ name, label }) => (values[name] === undefined ? [] : [[label, values[name]]])),
    );
  return {
    status: fit.status,
    ofv: fit.ofv,
    minimizationSuccessful: fit.termination === "converged",
    termination: fit.termination,
    significantDigits: fit.significantDigits,
    individuals: fit.individuals.length,
    observations: fit.observations,
    seconds: fit.seconds,
    estimates: byLabel(fit.estimates),
    standardErrors: fit.uncertainty && byLabel(fit.uncertainty.standardErrors),
    conditionNumber: fit.uncertainty?.conditionNumber ?? null,
    names: Object.fromEntries(parameters.map(({ name, label }) => [label, name])),
    warnings: fit.warnings,
  };
}

/** Refuses a folder where the files would replace an input, or the results of a run. */
export function checkOutFolder(folder: string, inputs: readonly string[]): void {
  checkWritable(folder, Object.values(modelFiles), inputs);
  if (isContext(folder)) {
    throw new InputError(`This folder is a context, and has a ${modelFiles.results} of its own.`, {
      file: folder,
      remedy: "Give --out another folder, such as one inside it.",
    });
  }
}

/**
 * Writes a model for NONMEM, starting from its final estimates if it has any, and returns the files' names.
 * `result` is null while the fit has not ended.
 */
export function writeFitFiles(
  folder: string,
  model: Model,
  result: FitResult | null,
  inputs: readonly string[],
): string[] {
  const fit = result?.status === "fitted" ? result : undefined;
  const printed = printModel(withInitialEstimates(model, fit?.estimates ?? {}), {
    dataFile: modelFiles.data,
  });
  const summary = fit ? summarizeFit(model, fit) : (result ?? { status: "pending" });
  const files = {
    [modelFiles.model]: printed.controlStream,
    [modelFiles.data]: printed.data,
    [modelFiles.results]: `${JSON.stringify(summary, null, 2)}\n`,
  };
  writeFiles(folder, files, inputs);
  return Object.keys(files);
}
