import type { Fit, Uncertainty } from "../../model/fit-result.ts";

export interface CovarianceOutcome {
  readonly uncertainty: Uncertainty | null;
  readonly warnings: readonly string[];
}

/** Where one estimation step ended, whatever its method. */
export interface StepResult
  extends Pick<
    Fit,
    | "ofv"
    | "termination"
    | "significantDigits"
    | "estimates"
    | "gradient"
    | "individuals"
    | "warnings"
    | "iterations"
    | "evaluations"
  > {
  /** The covariance step at these estimates. Called once at most, and for the last step only. */
  covarianceStep(): CovarianceOutcome;
}
