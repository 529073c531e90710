import type { Fit } from "../../../src/model/fit-result.ts";
import type { Model } from "../../../src/model/model.ts";
import type { EstimationStep } from "../../../src/model/steps.ts";
import { addCovariateEffect, type CovariateEffect } from "../../../src/modeling/covariate-effects.ts";
import { describeEffects } from "../../../src/search/covariate-scope.ts";
import { conditionalMethod, stepBy } from "../../../src/search/estimation-methods.ts";
import type { Attempt } from "../../rounds/attempts.ts";
import type { FittedModel } from "../../tool.ts";
import type { Position } from "../candidates.ts";
import type { CovsearchOptions } from "../options.ts";

interface Setting extends Position {
  readonly options: CovsearchOptions;
  readonly seed: number;
}

/** Every fit has the same seed, so that much of the sampling noise cancels between two of them. */
function sambaSteps(model: Model, { options, seed }: Setting): EstimationStep[] {
  return [
    stepBy("ITS", model, seed, { iterations: 5 }),
    options.algorithm === "samba"
      ? stepBy("SAEM", model, seed, { automatic: true, iterations: 200 })
      : stepBy(conditionalMethod(model), model, seed),
    stepBy("IMP", model, seed, { iterations: 20, samples: 1000, expectationOnly: true }),
  ];
}

const draws = ({ options, seed }: Setting): Attempt["settings"] => ({
  draws: { count: options.nsamples ?? 10, seed },
});

export function sampledStart(setting: Setting): Attempt {
  return {
    name: "start_model",
    description: "start",
    parent: setting.start,
    build: (start) => ({ ...start, estimation: sambaSteps(start, setting) }),
    settings: draws(setting),
  };
}

export function extension(setting: Setting, effects: readonly CovariateEffect[], step: number): Attempt {
  return {
    name: `step${step}`,
    description: describeEffects([...setting.included, ...effects]),
    parent: setting.current,
    build: (start) => effects.reduce(addCovariateEffect, start),
    settings: draws(setting),
  };
}

/** Later steps compare OFVs with the result, and inherit its method, so it gets back the input's. */
export function byOwnMethod(start: FittedModel<Fit>, winner: FittedModel<Fit>): Attempt {
  return {
    name: "samba_model",
    description: winner.model.description,
    parent: winner,
    build: (model) => ({ ...model, estimation: start.model.estimation }),
  };
}
