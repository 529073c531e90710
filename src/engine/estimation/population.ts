import type { Matrix } from "ml-matrix";
import type { IndividualFit } from "../../model/fit-result.ts";
import type { Coordinates } from "./coordinates.ts";
import type { Point, Slopes } from "./point.ts";

export type SearchPoint = Pick<Point, "x" | "ofv" | "ofvs" | "flat">;

export interface SearchSlopes extends Pick<Slopes, "gradient" | "scores" | "stiffness"> {
  readonly point: SearchPoint;
}

/** What the outer search needs of an objective. Points and slopes go back only to the objective that made them. */
export interface SearchObjective {
  readonly coordinates: Coordinates;
  /** A gradient counts as one. */
  readonly evaluations: number;
  /** Follows the modes from a point nearby. Without one, the result depends on x alone. */
  evaluate(x: Float64Array, near?: SearchSlopes): SearchPoint;
  differentiate(point: SearchPoint): SearchSlopes;
  /** A positive semidefinite stand-in for the Hessian. */
  expectedHessian(slopes: SearchSlopes): Float64Array;
}

/** The objective of a whole model, with its mixture and prior, and what a fit reports of it. */
export interface PopulationObjective extends SearchObjective {
  /** Whether a numerical solver adds noise to the values. */
  readonly isNumerical: boolean;
  /** From now on, this individual's mode is never followed from a point nearby. */
  distrust(individual: number): void;
  individuals(point: SearchPoint): IndividualFit[];
  /** Why the objective is undefined at this point. */
  explain(point: SearchPoint): string;
  /** The S matrix: Σ gᵢ·gᵢᵀ. */
  scoreProducts(slopes: SearchSlopes): Matrix;
  /** Fisher's information, or why there is none. */
  information(x: Float64Array): Matrix | string;
}
