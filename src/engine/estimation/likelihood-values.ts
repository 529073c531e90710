import type { Model } from "../../model/model.ts";
import type { EstimationStep } from "../../model/steps.ts";
import type { Predictor } from "../prediction/predictor.ts";
import type { PlannedIndividual } from "../prediction/record-plan.ts";
import { DataTerms } from "./data-terms.ts";
import { Likelihood } from "./likelihood.ts";

/** The D of `Likelihood` without its derivatives, which are most of the work of a pass. */
export class LikelihoodValues {
  readonly predictor: Predictor;
  readonly #likelihood: Likelihood;
  readonly #terms = new DataTerms(0);

  constructor(model: Model, { interaction }: Pick<EstimationStep, "interaction">) {
    this.#likelihood = new Likelihood(model, interaction, { slopes: false });
    this.predictor = this.#likelihood.predictor;
  }

  get passes(): number {
    return this.#likelihood.passes;
  }

  select(individual: PlannedIndividual, parameters: Float64Array): void {
    this.#likelihood.select(individual, parameters);
  }

  /** Infinity where the model is undefined. */
  at(etas: Float64Array): number {
    return this.#likelihood.at(etas, this.#terms) ? this.#terms.all[0]! : Infinity;
  }
}
