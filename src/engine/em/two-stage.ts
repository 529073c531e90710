import { dot, product } from "../dense.ts";
import { DataTerms } from "../estimation/data-terms.ts";
import type { Point } from "../estimation/point.ts";
import { normalAtMode } from "./conditional-density.ts";
import {
  type Conditional,
  covarianceOf,
  type EStep,
  type Expectation,
  type ScoredExpectation,
} from "./expectation.ts";
import { withCovariateShifts } from "./moves.ts";
import type { Problem } from "./problem.ts";

/**
 * The E step of ITS: each conditional distribution is taken for normal about its mode. The gradient is zero where
 * the modes have no trend left and Ω is the mean of η·ηᵀ + C, with C their conditional covariance.
 */
export class TwoStage implements EStep {
  readonly #problem: Problem;

  constructor(problem: Problem) {
    this.#problem = problem;
  }

  evaluate(point: Point): Expectation {
    const conditionals = new Map(
      this.#problem.observed.map((i): [number, Conditional] => {
        const { centre, factor } = normalAtMode(point, i);
        return [i, { ofv: point.ofvs[i]!, mean: centre, covariance: covarianceOf(factor), variance: 0 }];
      }),
    );
    return { point, ofv: this.#problem.total(point.x, [point.ofv]), conditionals };
  }

  differentiate(point: Point): ScoredExpectation {
    const problem = this.#problem;
    const { objective, density, etaCount: n } = problem;
    const { likelihood, individuals } = objective;
    const size = point.x.length;
    const slopes = objective.differentiate(point);
    const moves = withCovariateShifts(likelihood, point, slopes.directions);
    const scores = new Float64Array(individuals.length * size);
    const [base, moved] = [new DataTerms(n), new DataTerms(n)];
    const spread = new Float64Array(n * n);
    for (const i of problem.observed) {
      const { centre, factor } = normalAtMode(point, i);
      const score = scores.subarray(i * size, (i + 1) * size);
      density.select(point, i);
      density.at(centre);
      problem.score.select({ point, moves, couplings: slopes.couplings }, i);
      if (!problem.score.at(centre, score) || !likelihood.at(density.etas, base)) continue;
      // D's mean exceeds its value at the mode by tr(C·M), which a parameter that shifts no eta changes.
      product(point.factor, factor, spread, n);
      const covariance = covarianceOf(spread);
      for (const [c, { parameters, step }] of moves.entries()) {
        if (!parameters) continue;
        likelihood.select(individuals[i]!, parameters);
        if (!likelihood.at(density.etas, moved)) continue;
        score[c]! +=
          (dot(covariance, moved.information, n * n) - dot(covariance, base.information, n * n)) / step;
      }
    }
    return {
      ...this.evaluate(point),
      gradient: problem.gradient(point.x, scores),
      ofvGradient: problem.gradient(point.x, slopes.scores),
      scores,
      imbalance: 0,
      slopes,
    };
  }
}
