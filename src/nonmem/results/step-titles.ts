import { isEm, isEvaluation } from "../../engine/step-kinds.ts";
import type { Fit } from "../../model/fit-result.ts";
import type { Model } from "../../model/model.ts";
import type { EstimationStep } from "../../model/steps.ts";

/** An estimation step as the result files name it. */
export interface StepTitle {
  /** Counted from 1. */
  readonly number: number;
  readonly step: EstimationStep;
  readonly isEvaluation: boolean;
  readonly method: string;
  readonly goal: string;
}

/** Of the last step, unless the index of another is given. */
export function stepTitle(
  model: Model,
  { termination }: Pick<Fit, "termination">,
  index = model.estimation.length - 1,
): StepTitle {
  const step = model.estimation[index];
  if (!step) throw new RangeError(`${model.name} has no estimation step ${index + 1}.`);
  const evaluates = termination === "evaluated" || isEvaluation(step);
  // AUTO=1 turns the prior off where there is none, and NONMEM's title says so.
  const lacksPrior = step.ignoresPrior || (step.em?.automatic && !model.prior);
  return {
    number: index + 1,
    step,
    isEvaluation: evaluates,
    method: `${methodName(step, evaluates)}${lacksPrior ? " (No Prior)" : ""}`,
    goal: `${isEm(step) ? "FINAL" : "MINIMUM"} VALUE OF OBJECTIVE FUNCTION`,
  };
}

function methodName({ method, laplace, interaction }: EstimationStep, evaluates: boolean): string {
  if (method === "ITS") return `${evaluates ? "Objective Function Evaluation by " : ""}Iterative Two Stage`;
  if (method === "IMP" || method === "SAEM") {
    if (evaluates) return "Objective Function Evaluation by Importance Sampling";
    return method === "IMP" ? "Importance Sampling" : "Stochastic Approximation Expectation-Maximization";
  }
  return [
    method === "FO" ? "First Order" : `${laplace ? "Laplacian" : "First Order"} Conditional Estimation`,
    ...(interaction ? ["with Interaction"] : []),
    ...(evaluates ? ["(Evaluation)"] : []),
  ].join(" ");
}
