import { apply, applyTransposed, cholesky, choleskyInverse, dot, product, whiten } from "../dense.ts";
import { DataTerms } from "../estimation/data-terms.ts";
import type { Likelihood } from "../estimation/likelihood.ts";
import type { Point } from "../estimation/point.ts";
import type { ConditionalDensity } from "./conditional-density.ts";
import type { Move } from "./moves.ts";

/** What the scores at one point of the search have in common. */
export interface Bearings {
  readonly point: Point;
  readonly moves: readonly Move[];
  /** As in `Slopes`. They only lessen the noise, so they may come from a point nearby. */
  readonly couplings: Float64Array;
}

/**
 * A function of u whose conditional mean is the gradient of an individual's −2·ln likelihood.
 *
 * By Fisher's identity ∂l/∂x at fixed u is one, but it is noisy where the data determine the etas well; at fixed
 * θ + η it is noisy where they do not. So u here follows the conditional distribution as x moves, which only adds
 * multiples of ∇l and of ∇l·uᵀ − 2·I, whose means are zero. With r = d − M·L·A⁻¹·∇l, the score is r for the shift
 * of an eta and r·uᵀ + 2·M·L·A⁻¹ for L. No inverse of Ω is needed, so a variance may reach zero.
 */
export class SampleScore {
  readonly #likelihood: Likelihood;
  readonly #density: ConditionalDensity;
  readonly #terms: DataTerms;
  /** A⁻¹ */
  readonly #inverse: Float64Array;
  /** M·L·A⁻¹ */
  readonly #gain: Float64Array;
  readonly #gradient: Float64Array;
  readonly #newton: Float64Array;
  readonly #rest: Float64Array;
  #bearings!: Bearings;
  #i = 0;

  constructor(likelihood: Likelihood, density: ConditionalDensity) {
    const n = likelihood.etaCount;
    this.#likelihood = likelihood;
    this.#density = density;
    this.#terms = new DataTerms(n);
    this.#inverse = new Float64Array(n * n);
    this.#gain = new Float64Array(n * n);
    this.#gradient = new Float64Array(n);
    this.#newton = new Float64Array(n);
    this.#rest = new Float64Array(n);
  }

  select(bearings: Bearings, i: number): void {
    const { etaCount: n, predictor } = this.#likelihood;
    const { terms, factor, parameters } = bearings.point;
    this.#bearings = bearings;
    this.#i = i;
    const [square, spare] = [new Float64Array(n * n), new Float64Array(n * n)];
    const at = i * (1 + n + n * n) + 1 + n;
    whiten(terms.subarray(at, at + n * n), factor, 1, spare, square, n);
    if (cholesky(square, square, n)) choleskyInverse(square, this.#inverse, n);
    else this.#inverse.fill(0);
    product(spare, this.#inverse, this.#gain, n);
    this.#likelihood.select(predictor.individuals[i]!, parameters);
  }

  /** The squared length of the Newton step for this ∇l, in conditional standard deviations. */
  squaredStep(gradient: Float64Array): number {
    apply(this.#inverse, gradient, this.#rest, gradient.length);
    return dot(gradient, this.#rest, gradient.length) / 4;
  }

  /**
   * Writes the score at the u that the density was last asked about, and after it ∇l if there is room. False where
   * a derivative is undefined.
   */
  at(u: Float64Array, score: Float64Array): boolean {
    const n = u.length;
    const { point, moves, couplings } = this.#bearings;
    const [gradient, newton, rest, gain] = [this.#gradient, this.#newton, this.#rest, this.#gain];
    const { slope } = this.#terms;
    this.#likelihood.predictor.remesh();
    if (!this.#likelihood.at(this.#density.etas, this.#terms)) return false;
    applyTransposed(point.factor, slope, gradient, n);
    for (let k = 0; k < n; k++) gradient[k]! += 2 * u[k]!;
    apply(this.#inverse, gradient, rest, n);
    apply(point.factor, rest, newton, n);
    apply(gain, gradient, rest, n);
    for (let k = 0; k < n; k++) rest[k] = slope[k]! - rest[k]!;

    for (let c = 0; c < moves.length; c++) {
      const { parameters, step, eta, etaRate, etaRates, factorEntries } = moves[c]!;
      let sum = eta < 0 ? 0 : (etaRates ? etaRates[this.#i]! : etaRate) * rest[eta]!;
      for (let e = 0; e < factorEntries.length; e++) {
        const { row, column, rate } = factorEntries[e]!;
        sum += rate * (rest[row]! * u[column]! + 2 * gain[row * n + column]!);
      }
      if (parameters) {
        sum += this.#density.change(parameters) / step;
        const at = (this.#i * moves.length + c) * n;
        for (let k = 0; k < n; k++) sum -= ((couplings[at + k]! || 0) * newton[k]!) / 2;
      }
      score[c] = sum;
    }
    for (let at = moves.length; at < score.length; at++) score[at] = gradient[at - moves.length]!;
    return true;
  }
}
