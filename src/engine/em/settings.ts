import type { EstimationStep } from "../../model/steps.ts";
import type { Schedule } from "./saem.ts";

export interface Settings extends Schedule {
  /** Of importance sampling, for each individual. */
  readonly samples: number;
  /** For an individual whose term of the final OFV is too noisy. */
  readonly mostSamples: number;
  /** Whether the estimates stay as they are. */
  readonly evaluates: boolean;
}

/** Fills in the defaults. */
export function settingsOf({ method, em = {}, maxEvaluations }: EstimationStep): Settings {
  const isSaem = method === "SAEM";
  const { automatic = false } = em;
  const burnIn = isSaem ? (em.burnIn ?? (automatic ? 4000 : 1000)) : 0;
  const iterations = em.iterations ?? (automatic ? 500 : isSaem ? 1000 : 50);
  return {
    burnIn,
    iterations,
    chains: em.samples ?? 2,
    testsConvergence: em.testsConvergence ?? automatic,
    // SAEM's ISAMPLE counts chains.
    samples: isSaem ? 1000 : (em.samples ?? (automatic ? 1000 : 300)),
    mostSamples: automatic ? 10000 : 0,
    evaluates: em.expectationOnly === true || maxEvaluations === 0 || burnIn + iterations === 0,
  };
}
