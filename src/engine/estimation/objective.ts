import type { Model } from "../../model/model.ts";
import type { EstimationStep } from "../../model/steps.ts";
import {
  apply,
  applyTransposed,
  cholesky,
  choleskyInverse,
  choleskySolve,
  dot,
  logDeterminant,
  whiten,
} from "../dense.ts";
import type { PlannedIndividual } from "../prediction/record-plan.ts";
import { Coordinates } from "./coordinates.ts";
import { EtaStarts } from "./eta-starts.ts";
import { ExactHessian } from "./exact-hessian.ts";
import { ExpectedHessian } from "./expected-hessian.ts";
import { Gradient } from "./gradient.ts";
import { Likelihood } from "./likelihood.ts";
import { ModeSearch } from "./mode-search.ts";
import type { Point, Slopes } from "./point.ts";

type Doubts = Readonly<Record<"approximated" | "flat", Set<number>>>;

/**
 * NONMEM's objective function. With η = L·u and A = I + Lᵀ·M·L, an individual's term is D + uᵀu + ln det A:
 * at the mode under FOCE, and under FO at the mode of the model linearised about η = 0. Laplace's method is FOCE
 * with half the exact Hessian of D for M.
 */
export class Objective {
  readonly likelihood: Likelihood;
  readonly coordinates: Coordinates;
  readonly individuals: readonly PlannedIndividual[];
  /** Individuals known to have several modes. Theirs is always sought from zero, never followed. */
  readonly unsteady = new Set<number>();
  evaluations = 0;
  readonly #linearised: boolean;
  readonly #search: ModeSearch;
  readonly #starts: EtaStarts;
  /** Null unless the method is Laplace's. */
  readonly #exactHessian: ExactHessian | null;
  readonly #gradient: Gradient;
  readonly #expectedHessian: ExpectedHessian;
  readonly #n: number;
  readonly #matrix: Float64Array;
  readonly #square: Float64Array;
  readonly #spare: Float64Array;
  readonly #etas: Float64Array;
  readonly #vector: Float64Array;

  constructor(model: Model, step: Omit<EstimationStep, "otherOptions">) {
    const { method, interaction } = step;
    this.#linearised = method === "FO";
    this.likelihood = new Likelihood(model, interaction);
    this.individuals = this.likelihood.predictor.individuals;
    this.coordinates = new Coordinates(model, this.likelihood.predictor.program.etas);
    this.#search = new ModeSearch(this.likelihood);
    this.#starts = new EtaStarts(this.#search, this.likelihood, model, step);
    const isLaplace = !!step.laplace && !this.#linearised && this.likelihood.etaCount > 0;
    this.#exactHessian = isLaplace ? new ExactHessian(this.likelihood) : null;
    const form = this.#linearised ? "FO" : isLaplace ? "Laplace" : "FOCE";
    this.#gradient = new Gradient(this.likelihood, this.coordinates, form);
    this.#expectedHessian = new ExpectedHessian(this.likelihood, this.#linearised);
    const n = this.likelihood.etaCount;
    this.#n = n;
    this.#matrix = new Float64Array(n * n);
    this.#square = new Float64Array(n * n);
    this.#spare = new Float64Array(n * n);
    this.#etas = new Float64Array(n);
    this.#vector = new Float64Array(n);
  }

  /** Follows the modes from a point nearby. Without one it seeks them from zero, and depends on x alone. */
  evaluate(x: Float64Array, near?: Slopes): Point {
    this.evaluations++;
    this.likelihood.predictor.remesh();
    const n = this.#n;
    const count = this.individuals.length;
    const { parameters, factor } = this.coordinates.values(x);
    const length = 1 + n + n * n;
    const ofvs = new Float64Array(count);
    const modes = new Float64Array(count * n);
    const terms = new Float64Array(count * length);
    const doubts: Doubts = { approximated: new Set(), flat: new Set() };
    let ofv = 0;
    let culprit = -1;
    for (let i = 0; i < count && culprit < 0; i++) {
      const individual = this.individuals[i]!;
      if (individual.dv.length === 0) continue;
      this.likelihood.select(individual, parameters);
      const term = this.#linearised
        ? this.#firstOrder(factor)
        : this.#conditional(i, x, factor, near, doubts);
      if (!Number.isFinite(term)) culprit = i;
      const { here } = this.#search;
      for (let k = 0; k < n; k++) modes[i * n + k] = here.u[k]!;
      for (let k = 0; k < length; k++) terms[i * length + k] = here.terms.all[k]!;
      ofvs[i] = term;
      ofv += term;
    }
    return {
      x,
      parameters,
      factor,
      ofv: culprit < 0 ? ofv : Infinity,
      ofvs,
      modes,
      terms,
      ...doubts,
      culprit,
    };
  }

  differentiate(point: Point): Slopes {
    this.evaluations++;
    return this.#gradient.at(point);
  }

  /** A positive semidefinite stand-in for the Hessian, of the individuals' terms times their weights. */
  expectedHessian({ point, gradient, directions }: Slopes, weights?: Float64Array): Float64Array {
    const hessian = this.#expectedHessian.at(point, directions, weights);
    // A variance is the square of its coordinate. As it nears zero, all the curvature comes from that.
    for (const [c, { kind, lower }] of this.coordinates.estimated.entries()) {
      const bend = gradient[c]! / point.x[c]!;
      if (kind !== "theta" && lower === 0 && bend > 0 && bend < Infinity)
        hessian[c * gradient.length + c]! += bend;
    }
    return hessian;
  }

  /** An individual's etas, in the program's order. After FO they are post hoc, and zero if that search fails. */
  etas(point: Point, i: number): Float64Array {
    const n = this.#n;
    const etas = new Float64Array(n);
    this.likelihood.select(this.individuals[i]!, point.parameters);
    if (!this.#linearised) apply(point.factor, point.modes.subarray(i * n, (i + 1) * n), etas, n);
    else if (this.#starts.seek(i, point.factor)) etas.set(this.#search.here.etas);
    return etas;
  }

  #firstOrder(factor: Float64Array): number {
    const n = this.#n;
    const { u, terms, etas } = this.#search.here;
    if (!this.likelihood.at(etas.fill(0), terms)) return Infinity;
    const determinant = this.#logDeterminant(terms.information, factor);
    applyTransposed(factor, terms.slope, this.#vector, n);
    for (let k = 0; k < n; k++) u[k] = -this.#vector[k]! / 2;
    choleskySolve(this.#square, u, n);
    return terms.all[0]! + dot(u, this.#vector, n) / 2 + determinant;
  }

  #conditional(
    i: number,
    x: Float64Array,
    factor: Float64Array,
    near: Slopes | undefined,
    doubts: Doubts,
  ): number {
    const n = this.#n;
    const search = this.#search;
    const followed =
      near !== undefined &&
      !this.unsteady.has(i) &&
      this.#guess(i, x, factor, near) &&
      search.fromGuess(factor);
    if (!followed && !this.#starts.seek(i, factor)) return Infinity;
    let term = search.settle();
    if (this.#exactHessian && term < Infinity) {
      const exact = this.#laplace(this.#exactHessian, factor);
      if (exact === null) doubts.approximated.add(i);
      if (this.#exactHessian.wasFlat()) doubts.flat.add(i);
      term = exact ?? search.settle();
    }
    if (followed) {
      // ln det A is not stationary at the mode, so the step that the search left undone still counts.
      apply(factor, search.step, this.#vector, n);
      for (let k = 0; k < n; k++) term += near.pulls[i * n + k]! * this.#vector[k]!;
    }
    return term;
  }

  /** The term at the search's mode. A search can also end on a saddle, as where l is symmetric about zero. */
  #laplace(hessian: ExactHessian, factor: Float64Array): number | null {
    const search = this.#search;
    for (let escapes = 0; ; escapes++) {
      const { etas, terms, u, value } = search.here;
      const determinant = hessian.replace(etas, terms, factor);
      if (determinant !== null) return value + determinant;
      const downhill = escapes < this.#n ? hessian.downhill() : null;
      if (!downhill) return null;
      const starts = [0.3, -0.3].map((length) => downhill.map((move, k) => u[k]! + length * move));
      search.improve(factor, starts, true);
      if (!(search.here.value < value - 1e-6)) return null;
    }
  }

  /** Starts the search at the mode of the quadratic model of D from the point nearby, with that model's Hessian. */
  #guess(i: number, x: Float64Array, factor: Float64Array, near: Slopes): boolean {
    const n = this.#n;
    const { point, curvatures, couplings } = near;
    const terms = i * (1 + n + n * n);
    const hessian = this.#matrix;
    const target = this.#vector;
    for (let k = 0; k < n * n; k++) hessian[k] = curvatures[i * n * n + k]!;
    whiten(hessian, factor, 2, this.#spare, this.#square, n);
    if (!cholesky(this.#square, this.#square, n)) {
      for (let k = 0; k < n * n; k++) hessian[k] = 2 * point.terms[terms + 1 + n + k]!;
      whiten(hessian, factor, 2, this.#spare, this.#square, n);
      if (!cholesky(this.#square, this.#square, n)) return false;
    }
    for (let k = 0; k < n; k++) target[k] = point.modes[i * n + k]!;
    apply(point.factor, target, this.#etas, n);
    apply(hessian, this.#etas, target, n);
    for (let k = 0; k < n; k++) target[k]! -= point.terms[terms + 1 + k]!;
    for (let c = 0; c < x.length; c++) {
      const move = x[c]! - point.x[c]!;
      for (let k = 0; k < n; k++) target[k]! -= couplings[(i * x.length + c) * n + k]! * move;
    }
    const { u } = this.#search.here;
    applyTransposed(factor, target, u, n);
    choleskySolve(this.#square, u, n);
    choleskyInverse(this.#square, this.#search.inverse, n);
    // So long a move is beyond the quadratic model.
    for (let k = 0; k < n; k++) if (!(Math.abs(u[k]! - point.modes[i * n + k]!) < 3)) return false;
    return true;
  }

  /** Leaves the Cholesky factor of A in `square`. */
  #logDeterminant(information: Float64Array, factor: Float64Array): number {
    const n = this.#n;
    whiten(information, factor, 1, this.#spare, this.#square, n);
    return cholesky(this.#square, this.#square, n) ? logDeterminant(this.#square, n) : Infinity;
  }
}
