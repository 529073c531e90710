import type { EstimationStep } from "../model/steps.ts";

export function isEm({ method }: EstimationStep): boolean {
  return method !== "FO" && method !== "FOCE";
}

/** Whether the step leaves the estimates as they are. MAXEVAL means nothing to the EM methods. */
export function isEvaluation(step: EstimationStep): boolean {
  return isEm(step) ? step.em?.expectationOnly === true : step.maxEvaluations === 0;
}
