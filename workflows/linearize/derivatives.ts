import { InputError } from "../../src/data/input-error.ts";
import type { Fit } from "../../src/model/fit-result.ts";
import type { Model } from "../../src/model/model.ts";
import { randomVariables, withInitialEstimates } from "../../src/model/parameters.ts";
import { singleBlock } from "../../src/modeling/random-blocks.ts";
import { expansionStep, linearisationObstacle } from "../../src/search/linear-model.ts";
import { type Candidate, type FittedModel, isFitted, StepFailure } from "../tool.ts";

export function checkLinearisable(model: Model, remedy: string): void {
  const obstacle = linearisationObstacle(model);
  if (obstacle) throw new InputError(`The model cannot be linearized: ${obstacle}.`, { remedy });
}

/** Gives an added eta a slope, and leaves the fit as it is. */
const negligibleVariance = 1e-6;

/** The input at its final estimates, with the etas that `extend` adds. */
export function derivativesOf(
  { model, result }: FittedModel<Fit>,
  extend: (model: Model) => Model = (same) => same,
): Candidate {
  const optimum = withInitialEstimates(model, result.estimates);
  const extended = extend(optimum);
  const added = randomVariables(extended.omega)
    .filter((eta) => !randomVariables(model.omega).includes(eta))
    .map((eta) => ({ ...singleBlock(eta, `VARIANCE_${eta}`, negligibleVariance), fixed: true }));
  return {
    model: {
      ...extended,
      name: "derivatives",
      description: "Evaluated at the final estimates",
      omega: [...optimum.omega, ...added],
      estimation: [expansionStep(model)],
      covariance: null,
    },
    parent: model.name,
  };
}

/** For a fit without which the step cannot go on. */
export function required(fitted: FittedModel | undefined): FittedModel<Fit> {
  if (!fitted) throw new RangeError("The round was empty.");
  if (isFitted(fitted)) return fitted;
  const reason = fitted.result.status === "failed" ? fitted.result.reason : "";
  throw new StepFailure(
    `The model could not be linearized, because ${fitted.model.name} has no fit: ${reason}.`,
  );
}
