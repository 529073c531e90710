import type { FitSettings } from "../../src/engine/settings.ts";
import type { Fitter } from "../../src/fitting/fitter.ts";
import type { Fit, FitResult } from "../../src/model/fit-result.ts";
import { eventsOf, type Model } from "../../src/model/model.ts";
import { listParameters } from "../../src/model/parameters.ts";

/** Every estimate is its initial value plus one, and the objective is the first theta's initial value. */
export function fakeFit(model: Model, settings: FitSettings = {}): Fit {
  const estimates = Object.fromEntries(listParameters(model).map(({ name, init }) => [name, init + 1]));
  const uncertainty = {
    names: [],
    covariance: [],
    standardErrors: { POP_CL: 0.5 },
    eigenvalues: [],
    conditionNumber: 2,
  };
  return {
    status: "fitted",
    ofv: model.thetas[0]!.init,
    termination: settings.evaluate ? "evaluated" : "converged",
    significantDigits: 4,
    estimates,
    gradient: {},
    individuals: eventsOf(model).individuals.map(({ id }) => ({ id, etas: [0, 0], ofv: 1 })),
    observations: 8,
    uncertainty: settings.uncertainty ? uncertainty : null,
    warnings: [],
    iterations: 1,
    evaluations: 1,
    seconds: 0,
  };
}

/** Notes what it is asked, and answers at once. */
export class FakeFitter implements Fitter {
  readonly requests: { readonly model: Model; readonly settings: FitSettings | undefined }[] = [];
  readonly #answer: (model: Model, settings?: FitSettings) => FitResult;

  constructor(answer: (model: Model, settings?: FitSettings) => FitResult = fakeFit) {
    this.#answer = answer;
  }

  async fit(model: Model, settings?: FitSettings): Promise<FitResult> {
    this.requests.push({ model, settings });
    return this.#answer(model, settings);
  }

  async close(): Promise<void> {}
}
