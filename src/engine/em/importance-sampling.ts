import { cholesky, product } from "../dense.ts";
import type { Point } from "../estimation/point.ts";
import { createRandom } from "../random.ts";
import { type Normal, normalAtMode, place } from "./conditional-density.ts";
import {
  type Conditional,
  covarianceOf,
  type EStep,
  type Expectation,
  type ScoredExpectation,
} from "./expectation.ts";
import { withCovariateShifts } from "./moves.ts";
import { type NormalRule, normalRule } from "./normal-rule.ts";
import type { Problem } from "./problem.ts";
import { type Weighted, weigh } from "./weigh.ts";

/** Numbers kept in rules. Any further rule is drawn again whenever it is needed. */
const mostKept = 4e6;
/** A proposal is refitted this often, and then for as long as it wastes most of its samples. */
const pilotRounds = { least: 2, most: 8 };
const fairShare = 0.25;
/** The sampling error of the OFV that further samples aim at. */
const aim = 0.5;

/** The fewest samples that still give a covariance for so many etas. */
function fewestSamples(etaCount: number): number {
  return Math.max(60, 20 * etaCount);
}

/**
 * The E step of IMP. Each individual's proposal starts as the normal at its mode, and pilot samples refit its mean
 * and covariance. The random numbers are the same at every point, so the OFV is a function of the estimates alone.
 */
export class ImportanceSampling implements EStep {
  readonly #problem: Problem;
  readonly #samples: number;
  readonly #mostSamples: number;
  readonly #pilotSamples: number;
  readonly #rules = new Map<string, NormalRule>();
  #kept = 0;

  /** An evaluation gives an individual up to `mostSamples`, where its term needs them. */
  constructor(problem: Problem, samples: number, mostSamples = samples) {
    const fewest = fewestSamples(problem.etaCount);
    this.#problem = problem;
    this.#samples = Math.max(samples, fewest);
    this.#mostSamples = mostSamples;
    this.#pilotSamples = Math.max(Math.min(samples / 5, 5 * fewest), fewest);
  }

  evaluate(point: Point): Expectation {
    const allowed = aim ** 2 / this.#problem.observed.length;
    return this.#expect(point, (i, normal) => {
      for (let count = this.#samples; ; count = Math.min(3 * count, this.#mostSamples)) {
        const weighted = weigh(this.#problem, normal, this.#rule("main", i, count), null);
        if (count >= this.#mostSamples || weighted.variance <= allowed) return weighted;
      }
    });
  }

  differentiate(point: Point): ScoredExpectation {
    const problem = this.#problem;
    const { objective, score, observed } = problem;
    const size = point.x.length;
    const slopes = objective.differentiate(point);
    const moves = withCovariateShifts(objective.likelihood, point, slopes.directions);
    const scores = new Float64Array(objective.individuals.length * size);
    let imbalance = 0;
    const expectation = this.#expect(point, (i, normal) => {
      const means = new Float64Array(size + problem.etaCount);
      score.select({ point, moves, couplings: slopes.couplings }, i);
      const weighted = weigh(problem, normal, this.#rule("main", i, this.#samples), means);
      scores.set(means.subarray(0, size), i * size);
      // The limit keeps one badly sampled individual from speaking for all.
      imbalance +=
        Math.min(1, score.squaredStep(means.subarray(size)) / (problem.etaCount || 1)) / observed.length;
      return weighted;
    });
    const gradient = problem.gradient(point.x, scores);
    return { ...expectation, gradient, ofvGradient: gradient, scores, imbalance, slopes };
  }

  /** The normal with about the mean and covariance of an individual's conditional distribution. */
  proposal(point: Point, i: number): Normal {
    const n = this.#problem.etaCount;
    const pilot = this.#rule("pilot", i, this.#pilotSamples);
    let normal = normalAtMode(point, i);
    this.#problem.density.select(point, i);
    for (let round = 1; round <= pilotRounds.most; round++) {
      const { mean, covariance, worth } = weigh(this.#problem, normal, pilot, null);
      // Few samples say little, so the old proposal keeps a share.
      const trust = worth / (worth + 3 * n);
      const blend = covariance.map((value, at) => trust * value + (at % (n + 1) === 0 ? 1 - trust : 0));
      if (!(trust > 0) || !cholesky(blend, blend, n)) break;
      const refitted = { centre: new Float64Array(n), factor: new Float64Array(n * n) };
      place(
        normal,
        mean.map((value) => trust * value),
        0,
        refitted.centre,
      );
      product(normal.factor, blend, refitted.factor, n);
      normal = refitted;
      if (round >= pilotRounds.least && worth >= fairShare * pilot.weights.length) break;
    }
    return normal;
  }

  #expect(point: Point, sample: (i: number, normal: Normal) => Weighted): Expectation {
    const problem = this.#problem;
    const conditionals = new Map<number, Conditional>();
    for (const i of problem.observed) {
      const normal = this.proposal(point, i);
      const { ofv, variance, ...standard } = sample(i, normal);
      const mean = new Float64Array(problem.etaCount);
      place(normal, standard.mean, 0, mean);
      conditionals.set(i, {
        ofv,
        variance,
        mean,
        covariance: covarianceOf(normal.factor, standard.covariance),
      });
    }
    const ofvs = [...conditionals.values()].map(({ ofv }) => ofv);
    return { point, ofv: problem.total(point.x, ofvs), conditionals };
  }

  #rule(purpose: string, i: number, count: number): NormalRule {
    const { etaCount, seed } = this.#problem;
    const key = `${purpose} ${i} ${count}`;
    const known = this.#rules.get(key);
    if (known) return known;
    const rule = normalRule(etaCount, count, createRandom(seed, "importance", purpose, i));
    this.#kept += rule.points.length;
    if (this.#kept <= mostKept) this.#rules.set(key, rule);
    return rule;
  }
}
