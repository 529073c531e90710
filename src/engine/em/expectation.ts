import { dot, product } from "../dense.ts";
import type { Point, Slopes } from "../estimation/point.ts";

/** One individual's conditional distribution of u, and its term of the objective. */
export interface Conditional {
  readonly ofv: number;
  readonly mean: Float64Array;
  readonly covariance: Float64Array;
  /** The Monte Carlo variance of `ofv`. */
  readonly variance: number;
}

/** The E step at one point. */
export interface Expectation {
  readonly point: Point;
  /** Infinity where the model is undefined. */
  readonly ofv: number;
  /** By the individual's place. Absent for one without observations. */
  readonly conditionals: ReadonlyMap<number, Conditional>;
}

export interface ScoredExpectation extends Expectation {
  /** What the estimates make zero. */
  readonly gradient: Float64Array;
  /** Each individual's part of it. */
  readonly scores: Float64Array;
  /** Of `ofv`, which under ITS is not what the estimates minimise. */
  readonly ofvGradient: Float64Array;
  /**
   * How far the mean of ∇l is from the zero that the gradient relies on: squared conditional standard deviations
   * for each eta and individual. It is sampling noise, unless the likelihood jumps at some value of an eta.
   */
  readonly imbalance: number;
  /** Of the approximation at the modes. */
  readonly slopes: Slopes;
}

export interface EStep {
  evaluate(point: Point): Expectation;
  /** Costs several times as much. */
  differentiate(point: Point): ScoredExpectation;
}

/** The standard deviation of the OFV between seeds. Quasi-random points do better than this supposes. */
export function samplingError({ conditionals }: Expectation): number {
  return Math.sqrt([...conditionals.values()].reduce((sum, { variance }) => sum + variance, 0));
}

/** The covariance of factor·z, where z has the given one, or else I. */
export function covarianceOf(factor: Float64Array, covariance?: Float64Array): Float64Array {
  const n = Math.sqrt(factor.length);
  const left = factor.slice();
  if (covariance) product(factor, covariance, left, n);
  return factor.map((_, at) => dot(left.subarray(at - (at % n)), factor.subarray((at % n) * n), n));
}
