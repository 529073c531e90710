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
  readonly restarts?: readonly Restart[];
}
