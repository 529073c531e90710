import type { Termination } from "../../model/fit-result.ts";
import { dot } from "../dense.ts";
import { boundedStep, updateHessian } from "../estimation/minimise.ts";
import { type EStep, type ScoredExpectation, samplingError } from "./expectation.ts";
import type { Problem } from "./problem.ts";

export interface Ending {
  readonly expectation: ScoredExpectation;
  readonly termination: Exclude<Termination, "evaluated">;
  readonly iterations: number;
}

export interface IterationLimits {
  readonly iterations: number;
  /** Stop when a Newton step promises less than this. */
  readonly tolerance: number;
}

/** A promise that counts as converged once the iterations can do no better: a sixth of a standard error. */
const closeEnough = 0.03;
const mostIdle = 8;

/** The fall in the OFV that a scoring step promises: the squared distance to the solution, in standard errors. */
export function promiseOf(problem: Problem, { point, gradient, slopes }: ScoredExpectation): number {
  const { step } = boundedStep(problem.expectedHessian(slopes), gradient, problem.coordinates.units(point.x));
  return -dot(step, gradient, step.length) / 2;
}

/**
 * Seeks the fixed point of EM, where the gradient is zero. The M step is a scoring step, later refined by BFGS: it
 * gets there in tens of iterations however much the etas shrink, where the plain one can take thousands.
 */
export function iterate(
  problem: Problem,
  eStep: EStep,
  start: ScoredExpectation,
  limits: IterationLimits,
): Ending {
  let here = start;
  let hessian = problem.expectedHessian(here.slopes);
  let updates = 0;
  let idle = 0;
  let [leastPromise, leastOfv] = [Infinity, Infinity];
  for (let iterations = 0; ; iterations++) {
    const { step } = boundedStep(hessian, here.gradient, problem.coordinates.units(here.point.x));
    const descent = -dot(step, here.gradient, step.length);
    const promise = Math.max(descent / 2, updates > 0 ? promiseOf(problem, here) : 0);
    const finish = (otherwise: Ending["termination"]): Ending => ({
      expectation: here,
      termination: promise < Math.max(closeEnough, limits.tolerance) ? "converged" : otherwise,
      iterations,
    });
    if (promise < limits.tolerance || iterations >= limits.iterations) return finish("max-evaluations");
    idle = promise < 0.8 * leastPromise || here.ofv < leastOfv - closeEnough ? 0 : idle + 1;
    [leastPromise, leastOfv] = [Math.min(leastPromise, promise), Math.min(leastOfv, here.ofv)];
    if (idle >= (promise < closeEnough ? 2 : mostIdle)) return finish("rounding-errors");

    const next = descent > 0 ? lineSearch(problem, eStep, here, step, descent) : null;
    if (!next && updates === 0) return finish("rounding-errors");
    if (next && promise < 5 && updates < 10 + step.length) {
      updateHessian(hessian, here, next);
      updates++;
    } else [hessian, updates] = [problem.expectedHessian((next ?? here).slopes), 0];
    here = next ?? here;
  }
}

/** The gradient is not exactly the OFV's, so the OFV only guards against a wild step; the slope sets its length. */
function lineSearch(
  { objective, coordinates }: Problem,
  eStep: EStep,
  from: ScoredExpectation,
  step: Float64Array,
  descent: number,
): ScoredExpectation | null {
  const disagreement = Math.max(0, dot(from.ofvGradient, step, step.length) + descent);
  const noise = 0.2 + samplingError(from) / 2;
  let length = 1;
  for (let attempt = 0; attempt < 6; attempt++) {
    const point = objective.evaluate(coordinates.interior(from.point.x.map((x, c) => x + length * step[c]!)));
    const trial = point.ofv < Infinity ? eStep.differentiate(point) : null;
    const slope = trial ? dot(trial.gradient, step, step.length) : Number.NaN;
    if (!trial || !(trial.ofv - from.ofv <= noise + length * disagreement) || Number.isNaN(slope))
      length *= 0.3;
    else if (slope > 0.8 * descent && attempt < 3) length *= Math.max(0.1, descent / (descent + slope));
    else return trial;
  }
  return null;
}
