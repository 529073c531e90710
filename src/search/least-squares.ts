import { cholesky, choleskySolve, dot } from "../engine/dense.ts";

/** Of equal length wherever they are defined. */
export type Residuals = (x: readonly number[]) => Float64Array | undefined;

export function sumOfSquares(residuals: Float64Array | undefined): number {
  const sum = residuals ? dot(residuals, residuals, residuals.length) : Infinity;
  return Number.isNaN(sum) ? Infinity : sum;
}

const difference = 1e-3;
const mostRounds = 25;
const mostDamping = 1e6;
/** A round that gains less than this share is the last: the result is only a start. */
const leastGain = 1e-3;

/** Levenberg and Marquardt's method, for coordinates on which 1 is a large step. */
export function leastSquares(residualsAt: Residuals, start: readonly number[]): readonly number[] {
  const n = start.length;
  let [x, residuals, damping] = [start, residualsAt(start), 1e-2];
  for (let round = 0; round < mostRounds && residuals; round++) {
    const here: Float64Array = residuals;
    const slopes = x.map((value, at) => {
      const moved = residualsAt(x.with(at, value + difference)) ?? here;
      return moved.map((residual, row) => (residual - (here[row] ?? 0)) / difference);
    });
    const normal = Float64Array.from(slopes.flatMap((a) => slopes.map((b) => dot(a, b, here.length))));
    const [origin, before] = [x, sumOfSquares(here)];
    for (; residuals === here && damping < mostDamping; damping *= 5) {
      const damped = normal.map((value, at) => (at % (n + 1) === 0 ? value * (1 + damping) + 1e-12 : value));
      const factor = new Float64Array(n * n);
      if (!cholesky(damped, factor, n)) continue;
      const step: Float64Array = Float64Array.from(slopes, (slope) => -dot(slope, here, here.length));
      choleskySolve(factor, step, n);
      const length = Math.max(1, ...step.map(Math.abs));
      const trial: number[] = origin.map((value, at) => value + (step[at] ?? 0) / length);
      const there = residualsAt(trial);
      if (there && sumOfSquares(there) < before) [x, residuals] = [trial, there];
    }
    if (!(sumOfSquares(residuals) < before * (1 - leastGain))) break;
    damping /= 25;
  }
  return x;
}
