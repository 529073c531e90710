import type { Fit } from "../model/fit-result.ts";
import type { Estimates } from "../model/parameters.ts";

/** Part of every fit's key. Raise it with any change that can alter a result. */
export const engineVersion = 1;

/** Another place to start the search from. The lowest objective of all starts is the result. */
export interface Restart {
  /** Laid over the model's initial estimates. */
  readonly estimates: Estimates;
  /** Tried only while the best objective so far is higher than this. Absent: always. */
  readonly above?: number;
}

/** All that decides a fit beside the model. Plain JSON. */
export interface FitSettings {
  /** Keep the initial estimates, whatever the model's estimation steps say. */
  readonly evaluate?: boolean;
  /** Compute standard errors, by the model's covariance step or else the sandwich. */
  readonly uncertainty?: boolean;
  /** Takes them from the step at this index, where only evaluations follow it. Absent: from the last. */
  readonly uncertaintyStep?: number;
  readonly restarts?: readonly Restart[];
  /** Lowers MAXEVAL for this fit alone, so that no model made from this one inherits the limit. */
  readonly mostEvaluations?: number;
  /** Asks for so many draws from each individual's conditional distribution at the final estimates. */
  readonly draws?: { readonly count: number; readonly seed: number };
}

export interface SampledFit extends Fit {
  /** Present when `draws` asked for them: by individual, then draw, then eta in the model's order. */
  readonly etaDraws?: readonly (readonly (readonly number[])[])[];
}
