import type { Model } from "../../model/model.ts";
import type { EstimationStep } from "../../model/steps.ts";
import type { Coordinates } from "../estimation/coordinates.ts";
import { Objective } from "../estimation/objective.ts";
import type { Slopes } from "../estimation/point.ts";
import { PriorPenalty } from "../estimation/prior-penalty.ts";
import { ConditionalDensity } from "./conditional-density.ts";
import { SampleScore } from "./sample-score.ts";

/** NONMEM's default. */
const defaultSeed = 11456;

/** What ITS, IMP and SAEM all work with. */
export class Problem {
  /** Finds the modes that the samples centre on, and the expected Hessian that sizes the steps. */
  readonly objective: Objective;
  readonly coordinates: Coordinates;
  readonly density: ConditionalDensity;
  readonly score: SampleScore;
  readonly prior: PriorPenalty | null;
  readonly etaCount: number;
  /** The places of the individuals that have observations. */
  readonly observed: readonly number[];
  readonly seed: number;

  constructor(model: Model, step: EstimationStep) {
    this.objective = new Objective(model, {
      ...step,
      method: "FOCE",
      laplace: step.method === "ITS" && step.laplace === true,
    });
    const { coordinates, likelihood, individuals } = this.objective;
    this.coordinates = coordinates;
    this.density = new ConditionalDensity(model, step);
    this.score = new SampleScore(likelihood, this.density);
    this.prior = model.prior && !step.ignoresPrior ? new PriorPenalty(model, coordinates) : null;
    this.etaCount = likelihood.etaCount;
    this.observed = [...individuals.keys()].filter((i) => individuals[i]!.dv.length > 0);
    this.seed = step.seed ?? defaultSeed;
  }

  /** The prior's part included, here and below. */
  total(x: Float64Array, ofvs: readonly number[]): number {
    return ofvs.reduce((sum, ofv) => sum + ofv, this.prior?.value(x) ?? 0);
  }

  /** From each individual's gradient, one after the other. */
  gradient(x: Float64Array, scores: Float64Array): Float64Array {
    const gradient = this.prior?.gradient(x) ?? new Float64Array(x.length);
    for (let at = 0; at < scores.length; at++) gradient[at % x.length]! += scores[at]!;
    return gradient;
  }

  expectedHessian(slopes: Slopes): Float64Array {
    const penalty = this.prior?.hessian(slopes.point.x);
    return this.objective.expectedHessian(slopes).map((value, at) => value + (penalty?.[at] ?? 0));
  }
}
