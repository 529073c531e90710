import type { Termination } from "../../model/fit-result.ts";
import { apply, cholesky, choleskySolve, dot } from "../dense.ts";
import type { SearchObjective, SearchPoint, SearchSlopes } from "./population.ts";

export interface Minimum {
  readonly point: SearchPoint;
  readonly gradient: Float64Array;
  readonly termination: Exclude<Termination, "evaluated">;
  /** How far the minimum may still be, as the largest share of a coordinate's unit. */
  readonly distance: number;
  readonly iterations: number;
}

export interface Limits {
  /** The objective's count of evaluations at which to give up. */
  readonly evaluations: number;
  /** Stop when a Newton step promises less than this. */
  readonly tolerance: number;
}

/**
 * The outer search: quasi-Newton steps inside a trust box. It scores with the expected Hessian for as long as
 * steps gain much and as that matrix predicts; then BFGS refines it.
 */
export function minimise(objective: SearchObjective, start: SearchPoint, limits: Limits): Minimum {
  let slopes = objective.differentiate(start);
  let hessian = objective.expectedHessian(slopes);
  let refined = false;
  let idle = 0;
  let updates = 0;
  for (let iterations = 0; ; iterations++) {
    const { point, gradient } = slopes;
    const units = objective.coordinates.units(point.x);
    const { step, share } = boundedStep(hessian, gradient, units);
    const promise = -dot(step, gradient, step.length);
    const finish = (termination: Minimum["termination"]): Minimum => ({
      point,
      gradient,
      termination,
      distance: share,
      iterations,
    });
    const flat = isFlat(slopes, units, Math.sqrt(2 * limits.tolerance));
    if (flat && promise < limits.tolerance) return finish("converged");
    if (objective.evaluations >= limits.evaluations) return finish("max-evaluations");

    const next = promise > 0 && idle < 6 ? lineSearch(objective, slopes, step, promise, 2 / share) : null;
    const nextSlopes = next && objective.differentiate(next);
    if (!nextSlopes?.gradient.every(Number.isFinite)) {
      if (flat) return finish("converged");
      if (!refined || idle >= 6) return finish("rounding-errors");
      [hessian, refined] = [objective.expectedHessian(slopes), false];
      updates = 0;
      idle++;
      continue;
    }
    const gain = point.ofv - nextSlopes.point.ofv;
    idle = gain < 0.1 * limits.tolerance || gain < 1e-3 * promise ? idle + 1 : 0;
    // Many updates in a curved valley leave the matrix with curvatures from places long passed.
    const stale = updates >= 10 + step.length;
    const scoring: boolean = stale || (gain > 5 && gain > 0.2 * promise && !refined);
    updates = scoring ? 0 : updates + 1;
    if (scoring) hessian = objective.expectedHessian(nextSlopes);
    refined = !scoring;
    if (refined) updateHessian(hessian, slopes, nextSlopes);
    slopes = nextSlopes;
  }
}

/** Whether each element of the gradient is below this share of its own sampling error. */
export function isFlat({ gradient, stiffness }: SearchSlopes, units: Float64Array, share: number): boolean {
  return gradient.every(
    (slope, c) => Math.abs(slope) <= share * Math.max(Math.sqrt(stiffness[c]!), 1 / units[c]!),
  );
}

/** The Newton step, damped until no coordinate moves more than its unit. Damping also cures a singular Hessian. */
function boundedStep(
  hessian: Float64Array,
  gradient: Float64Array,
  units: Float64Array,
): { step: Float64Array; share: number } {
  const size = gradient.length;
  const factor = new Float64Array(size * size);
  for (let damping = 1e-8; damping < 1e300; damping *= 4) {
    factor.set(hessian);
    for (let c = 0; c < size; c++)
      factor[c * size + c]! += damping / units[c]! ** 2 + 1e-12 * hessian[c * size + c]!;
    if (!cholesky(factor, factor, size)) continue;
    const step = gradient.map((slope) => -slope);
    choleskySolve(factor, step, size);
    const share = step.reduce((most, move, c) => Math.max(most, Math.abs(move) / units[c]!), 0);
    if (share <= 1) return { step, share };
  }
  return { step: new Float64Array(size), share: 1 };
}

/** Backs off until the objective falls, or goes further while it falls almost as fast as at the start. */
function lineSearch(
  objective: SearchObjective,
  from: SearchSlopes,
  step: Float64Array,
  promise: number,
  longest: number,
): SearchPoint | null {
  const { point } = from;
  const along = (length: number): SearchPoint =>
    objective.evaluate(
      point.x.map((value, c) => value + length * step[c]!),
      from,
    );
  let length = 1;
  for (let attempt = 0; attempt < 10; attempt++) {
    let best = along(length);
    const rise = best.ofv - point.ofv;
    if (rise <= -1e-4 * length * promise) {
      while (attempt === 0 && length < longest && point.ofv - best.ofv > 0.8 * length * promise) {
        length = Math.min(3 * length, longest);
        const further = along(length);
        if (!(further.ofv < best.ofv)) break;
        best = further;
      }
      return best;
    }
    length *= Math.min(0.5, Math.max(0.1, (promise * length) / (2 * (rise + promise * length))));
    if (length * promise < 1e-10) break;
  }
  return null;
}

/** BFGS. A step over which the objective was not convex is left out, which keeps the matrix positive definite. */
function updateHessian(hessian: Float64Array, before: SearchSlopes, after: SearchSlopes): void {
  const size = before.gradient.length;
  const s = after.point.x.map((value, c) => value - before.point.x[c]!);
  const y = after.gradient.map((value, c) => value - before.gradient[c]!);
  const bs = new Float64Array(size);
  apply(hessian, s, bs, size);
  const [sbs, sy] = [dot(s, bs, size), dot(s, y, size)];
  if (!(sbs > 0 && sy > 0)) return;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) hessian[i * size + j]! += (y[i]! * y[j]!) / sy - (bs[i]! * bs[j]!) / sbs;
  }
}
