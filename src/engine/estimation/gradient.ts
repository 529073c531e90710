import {
  apply,
  applyTransposed,
  cholesky,
  choleskyInverse,
  choleskySolve,
  dot,
  product,
  whiten,
} from "../dense.ts";
import type { PlannedIndividual } from "../prediction/record-plan.ts";
import type { Coordinates } from "./coordinates.ts";
import { DataTerms } from "./data-terms.ts";
import { DeterminantSlopes } from "./determinant-slopes.ts";
import { type Direction, directionsAt } from "./directions.ts";
import { weighForFloor } from "./flat-modes.ts";
import type { Likelihood } from "./likelihood.ts";
import type { Point, Slopes } from "./point.ts";

/**
 * The gradient of the objective, without new searches for the modes. A term's total derivative is its partial
 * one at fixed u, less λᵀ·∂(∇l)/∂x, where ∇²l·λ = ∂term/∂u accounts for the move of the mode. Differences of
 * D, d and M at the mode give each piece: a pass for each eta, and one for each parameter that the code reads.
 * Under Laplace it is two for each eta, and one more than there are etas for such a parameter.
 */
export class Gradient {
  readonly #likelihood: Likelihood;
  readonly #coordinates: Coordinates;
  readonly #linearised: boolean;
  /** Null unless the method is Laplace's. */
  readonly #laplace: DeterminantSlopes | null;
  /** The same, but null also while the individual at hand is differentiated with the expected Hessian. */
  #exact: DeterminantSlopes | null = null;
  readonly #n: number;
  /** That of the last gradient, which sizes the differences of the next. */
  readonly #stiffness: Float64Array;
  readonly #base: DataTerms;
  readonly #moved: DataTerms;
  readonly #matrices: Readonly<
    Record<"square" | "inverse" | "spare" | "posterior" | "byFactor" | "hessian", Float64Array>
  >;
  readonly #vectors: Readonly<
    Record<"u" | "etas" | "at" | "pull" | "adjoint" | "etaAdjoint" | "byEta", Float64Array>
  >;

  constructor(likelihood: Likelihood, coordinates: Coordinates, method: "FO" | "FOCE" | "Laplace") {
    const n = likelihood.etaCount;
    this.#likelihood = likelihood;
    this.#coordinates = coordinates;
    this.#linearised = method === "FO";
    this.#laplace = method === "Laplace" ? new DeterminantSlopes(likelihood) : null;
    this.#n = n;
    this.#stiffness = new Float64Array(coordinates.start.length);
    this.#base = new DataTerms(n);
    this.#moved = new DataTerms(n);
    const matrix = (): Float64Array => new Float64Array(n * n);
    const vector = (): Float64Array => new Float64Array(n);
    this.#matrices = {
      square: matrix(),
      inverse: matrix(),
      spare: matrix(),
      posterior: matrix(),
      byFactor: matrix(),
      hessian: matrix(),
    };
    this.#vectors = {
      u: vector(),
      etas: vector(),
      at: vector(),
      pull: vector(),
      adjoint: vector(),
      etaAdjoint: vector(),
      byEta: vector(),
    };
  }

  at(point: Point): Slopes {
    const n = this.#n;
    const size = point.x.length;
    const { individuals } = this.#likelihood.predictor;
    const count = individuals.length;
    this.#likelihood.predictor.remesh();
    // A frozen variance follows a theta and not its eta, and FO makes no passes for etas.
    const useShifts = !this.#linearised && !this.#likelihood.freezesVariance;
    // A difference of differences needs a longer step to stand clear of rounding.
    const stretch = this.#laplace ? 20 : 1;
    const directions = directionsAt(point, this.#coordinates, this.#likelihood, this.#stiffness, {
      useShifts,
      stretch,
    });
    const slopes: Slopes = {
      point,
      gradient: new Float64Array(size),
      scores: new Float64Array(count * size),
      stiffness: new Float64Array(size),
      directions,
      curvatures: new Float64Array(count * n * n),
      couplings: new Float64Array(count * size * n),
      pulls: new Float64Array(count * n),
    };
    const { gradient, scores, stiffness } = slopes;
    for (let i = 0; i < count; i++) {
      const individual = individuals[i]!;
      if (individual.dv.length === 0) continue;
      this.#exact = point.approximated?.has(i) ? null : this.#laplace;
      if (!this.#exactSlopes(point, i)) this.#load(point, i);
      if (this.#linearised) this.#linearisedAdjoint();
      else {
        if (!this.#exact) this.#expectedSlopes(individual, point);
        this.#adjoint(slopes, i);
      }
      for (let c = 0; c < size; c++) {
        const score = this.#score(individual, directions[c]!, slopes.couplings, (i * size + c) * n);
        scores[i * size + c] = score;
        gradient[c]! += score;
        stiffness[c]! += (score * score) / 2;
      }
    }
    if (stiffness.every(Number.isFinite)) this.#stiffness.set(stiffness);
    return slopes;
  }

  /** Sets u, η, the posterior covariance L·A⁻¹·Lᵀ, and M·L·A⁻¹, which is half of ∂ ln det A/∂L. */
  #load({ parameters, factor, modes, terms }: Point, i: number): void {
    const n = this.#n;
    const { square, inverse, spare, posterior, byFactor } = this.#matrices;
    const { u, etas } = this.#vectors;
    const { all, information } = this.#base;
    for (let k = 0; k < all.length; k++) all[k] = terms[i * all.length + k]!;
    for (let k = 0; k < n; k++) u[k] = modes[i * n + k]!;
    apply(factor, u, etas, n);
    if (this.#likelihood.isNumerical || this.#exact !== this.#laplace) {
      // Differences must be taken from terms of their own kind: on this pass's mesh, and with the expected M.
      this.#likelihood.select(this.#likelihood.predictor.individuals[i]!, parameters);
      this.#likelihood.at(this.#linearised ? this.#vectors.at : etas, this.#base);
      if (this.#exact) for (let k = 1 + n; k < all.length; k++) all[k] = terms[i * all.length + k]!;
    }
    whiten(information, factor, 1, spare, square, n);
    if (this.#exact) weighForFloor(square, inverse, n);
    cholesky(square, square, n);
    choleskyInverse(square, inverse, n);
    product(spare, inverse, byFactor, n);
    product(factor, inverse, spare, n);
    for (let a = 0; a < n; a++) {
      for (let b = 0; b < n; b++) {
        let sum = 0;
        for (let k = 0; k <= b; k++) sum += spare[a * n + k]! * factor[b * n + k]!;
        posterior[a * n + b] = sum;
      }
    }
  }

  /** Under FO, D is quadratic about η = 0 and A does not depend on η, so λ is zero. */
  #linearisedAdjoint(): void {
    const { etas, byEta } = this.#vectors;
    apply(this.#base.information, etas, byEta, this.#n);
    for (let k = 0; k < this.#n; k++) byEta[k] = this.#base.slope[k]! + 2 * byEta[k]!;
  }

  /** Loads the individual, and sets Laplace's H and ∂ ln det A/∂η. On a kink the expected Hessian must serve. */
  #exactSlopes(point: Point, i: number): boolean {
    if (!this.#exact) return false;
    const { square, hessian } = this.#matrices;
    const { etas, at, pull } = this.#vectors;
    const { slope, information } = this.#base;
    this.#likelihood.select(this.#likelihood.predictor.individuals[i]!, point.parameters);
    this.#load(point, i);
    at.set(etas);
    for (let k = 0; k < hessian.length; k++) hessian[k] = 2 * information[k]!;
    if (!this.#exact.byEtas(etas, slope, point.factor, square, i % 2 ? 1 : -1, pull)) this.#exact = null;
    return this.#exact !== null;
  }

  /** Sets H, and ∂ ln det A/∂η for the expected M. */
  #expectedSlopes(individual: PlannedIndividual, point: Point): void {
    const n = this.#n;
    const { hessian } = this.#matrices;
    const { etas, at, pull } = this.#vectors;
    const { slope, information } = this.#base;
    this.#likelihood.select(individual, point.parameters);
    for (let k = 0; k < n; k++) at[k] = etas[k]!;
    for (let k = 0; k < n; k++) {
      let variance = 1e-4;
      for (let j = 0; j <= k; j++) variance += point.factor[k * n + j]! ** 2;
      at[k]! += 1e-6 / Math.sqrt(information[k * n + k]! + 1 / variance);
      const step = at[k]! - etas[k]!;
      const defined = this.#likelihood.at(at, this.#moved);
      at[k] = etas[k]!;
      pull[k] = defined ? this.#determinantChange() / step : 0;
      for (let j = 0; j < n; j++)
        hessian[k * n + j] = defined
          ? (this.#moved.slope[j]! - slope[j]!) / step
          : 2 * information[k * n + j]!;
    }
    for (let k = 0; k < n; k++) {
      for (let j = 0; j < k; j++)
        hessian[k * n + j] = hessian[j * n + k] = (hessian[k * n + j]! + hessian[j * n + k]!) / 2;
    }
  }

  /** Sets λ, and `byEta`: the total derivative of the term when the model's etas are shifted. */
  #adjoint({ point, curvatures, pulls }: Slopes, i: number): void {
    const n = this.#n;
    const { square, spare, hessian } = this.#matrices;
    const { u, pull, adjoint, etaAdjoint, byEta } = this.#vectors;
    const { slope, information } = this.#base;
    for (let k = 0; k < n; k++) pulls[i * n + k] = pull[k]!;
    whiten(hessian, point.factor, 2, spare, square, n);
    if (!cholesky(square, square, n)) {
      for (let k = 0; k < n * n; k++) hessian[k] = 2 * information[k]!;
      whiten(hessian, point.factor, 2, spare, square, n);
      cholesky(square, square, n);
    }
    for (let k = 0; k < n * n; k++) curvatures[i * n * n + k] = hessian[k]!;
    for (let k = 0; k < n; k++) pull[k]! += slope[k]!;
    applyTransposed(point.factor, pull, adjoint, n);
    for (let k = 0; k < n; k++) adjoint[k]! += 2 * u[k]!;
    choleskySolve(square, adjoint, n);
    apply(point.factor, adjoint, etaAdjoint, n);
    apply(hessian, etaAdjoint, byEta, n);
    for (let k = 0; k < n; k++) byEta[k] = pull[k]! - byEta[k]!;
  }

  #score(
    individual: PlannedIndividual,
    direction: Direction,
    couplings: Float64Array,
    coupling: number,
  ): number {
    const n = this.#n;
    const { u, etas, at, adjoint, etaAdjoint, byEta } = this.#vectors;
    const { parameters, step, eta, etaRate, factorEntries } = direction;
    const base = this.#base;
    const moved = this.#moved;
    let score = 0;
    for (let e = 0; e < factorEntries.length; e++) {
      const { row, column, rate } = factorEntries[e]!;
      score +=
        rate *
        (byEta[row]! * u[column]! +
          2 * this.#matrices.byFactor[row * n + column]! -
          adjoint[column]! * base.slope[row]!);
    }
    if (eta >= 0) {
      for (let k = 0; k < n; k++) couplings[coupling + k] = etaRate * this.#matrices.hessian[eta * n + k]!;
      return score + etaRate * byEta[eta]!;
    }
    if (parameters === null) return score;
    this.#likelihood.select(individual, parameters);
    // Under FO, `at` is never written and stays zero.
    if (!this.#likelihood.at(at, moved)) return Number.NaN;
    let change =
      moved.all[0]! - base.all[0]! + (this.#exact?.change(moved.slope) ?? this.#determinantChange());
    for (let k = 0; k < n; k++) {
      const slopeChange = moved.slope[k]! - base.slope[k]!;
      couplings[coupling + k] = slopeChange / step;
      if (!this.#linearised) change -= etaAdjoint[k]! * slopeChange;
      else {
        change += etas[k]! * slopeChange;
        for (let j = 0; j < n; j++)
          change += etas[k]! * etas[j]! * (moved.information[k * n + j]! - base.information[k * n + j]!);
      }
    }
    return score + change / step;
  }

  /** The first-order change of ln det A from the base's M to the moved one. */
  #determinantChange(): number {
    const { posterior } = this.#matrices;
    const count = this.#n * this.#n;
    return dot(posterior, this.#moved.information, count) - dot(posterior, this.#base.information, count);
  }
}
