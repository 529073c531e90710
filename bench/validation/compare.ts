import { estimate } from "../../src/engine/estimate.ts";
import type { FitResult } from "../../src/model/fit-result.ts";
import { loadModel } from "../../src/nonmem/load.ts";
import type { Expected, RecordedFit } from "./recorded-fits.ts";

export interface Comparison {
  readonly fit: FitResult;
  /** How the case fails to agree, as phrases. An ungated case is judged on its counts alone. */
  readonly faults: readonly string[];
}

/** Fits a recorded control stream as it is written, and holds the result to the recording's rule. */
export function compare({ controlStream, expected }: RecordedFit): Comparison {
  const model = loadModel(controlStream);
  const before = process.cpuUsage();
  const result = estimate(model);
  // Processor time, which other work on the machine disturbs less than it does the clock.
  const fit = { ...result, seconds: process.cpuUsage(before).user / 1e6 };
  const initial = expected.gate.includes("initial")
    ? initialFaults(estimate(model, { evaluate: true }), expected)
    : [];
  return { fit, faults: [...initial, ...finalFaults(fit, expected)] };
}

function initialFaults(start: FitResult, { initialOfv, tolerance }: Expected): string[] {
  if (start.status === "failed") return [`no initial OFV: ${start.reason}`];
  const theirs = initialOfv ?? Number.NaN;
  const difference = start.ofv - theirs;
  const agrees = Math.abs(difference) <= Math.max(tolerance, 1e-5 * Math.abs(theirs));
  return agrees ? [] : [`initial OFV off by ${difference.toFixed(2)}`];
}

function finalFaults(fit: FitResult, expected: Expected): string[] {
  if (fit.status === "failed") return [`no fit: ${fit.reason}`];
  const difference = fit.ofv - expected.ofv;
  // NONMEM often stops early, so an estimation may end lower.
  const excess = expected.evaluationOnly ? Math.abs(difference) : difference;
  return [
    ...(fit.individuals.length === expected.individuals ? [] : [`${fit.individuals.length} individuals`]),
    ...(fit.observations === expected.observations ? [] : [`${fit.observations} observations`]),
    ...(!expected.gate.includes("final") || excess <= expected.tolerance
      ? []
      : [`OFV off by ${difference.toFixed(2)}`]),
  ];
}
