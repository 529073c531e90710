import type { Values } from "./coordinates.ts";
import type { Direction } from "./directions.ts";

/** The objective at one point of the search, with each individual's mode. Arrays run individual by individual. */
export interface Point extends Values {
  readonly x: Float64Array;
  /** Infinity where the model is undefined. */
  readonly ofv: number;
  readonly ofvs: Float64Array;
  /** The whitened etas u. */
  readonly modes: Float64Array;
  /** `DataTerms.all`: at the mode, or at zero under FO. Under Laplace, M is half the exact Hessian of D. */
  readonly terms: Float64Array;
  /** Under Laplace, the individuals whose exact Hessian is of no use. They keep the expected one. */
  readonly approximated?: ReadonlySet<number>;
  /** Under Laplace, those whose A is not safely positive definite: see `flatModeWarnings`. */
  readonly flat?: ReadonlySet<number>;
  /** The first individual whose term is undefined, or -1. */
  readonly culprit: number;
}

/** The derivatives at a point. They also predict the modes at points nearby. */
export interface Slopes {
  readonly point: Point;
  readonly gradient: Float64Array;
  /** Each individual's gradient. */
  readonly scores: Float64Array;
  /** For each coordinate ½·Σ gᵢ², which near the optimum approximates the objective's curvature along it. */
  readonly stiffness: Float64Array;
  readonly directions: readonly Direction[];
  /** Each individual's ∂d/∂η, the exact Hessian of D. */
  readonly curvatures: Float64Array;
  /** Each individual's ∂d/∂x, coordinate by coordinate. */
  readonly couplings: Float64Array;
  /** Each individual's ∂ ln det A/∂η. */
  readonly pulls: Float64Array;
}
