import { determinant, inverse, Matrix } from "ml-matrix";

export type Scalar = (etas: number[]) => number;

/** Central differences. */
export function hessianOf(l: Scalar, at: number[], step = 1e-4): Matrix {
  const moved = (a: number, up: number, b: number, across: number): number =>
    l(at.map((value, k) => value + (k === a ? up : 0) + (k === b ? across : 0)));
  return new Matrix(
    at.map((_, a) =>
      at.map(
        (_, b) =>
          (moved(a, step, b, step) -
            moved(a, step, b, -step) -
            moved(a, -step, b, step) +
            moved(a, -step, b, -step)) /
          (4 * step * step),
      ),
    ),
  );
}

/** A compass search, which needs no derivatives. */
export function lowestPoint(l: Scalar, start: number[]): number[] {
  let at = start;
  for (let step = 0.1; step > 1e-9; ) {
    const [from, value] = [at, l(at)];
    const better = from
      .flatMap((eta, k) => [step, -step].map((move) => from.with(k, eta + move)))
      .find((next) => l(next) < value);
    if (better) at = better;
    else step /= 2;
  }
  return at;
}

/** ln det C + rᵀ·C⁻¹·r */
export function normalDeviance(residuals: number[], covariance: Matrix): number {
  const r = Matrix.rowVector(residuals);
  return Math.log(determinant(covariance)) + r.mmul(inverse(covariance)).dot(r);
}

/** Laplace's approximation to −2·ln ∫ exp(−D/2)·N(η; 0, Ω) dη, with the mode and its covariance. */
export function laplaceTerm(
  data: Scalar,
  omega: Matrix,
  start: number[] = omega.diag().map(() => 0),
): { ofv: number; mode: number[]; covariance: Matrix } {
  const l: Scalar = (etas) => data(etas) + normalDeviance(etas, omega);
  const mode = lowestPoint(l, start);
  const a = hessianOf(l, mode).div(2);
  return { ofv: l(mode) + Math.log(determinant(a)), mode, covariance: inverse(a) };
}

/** ln Φ(z), by Simpson's rule over φ(z − t)/φ(z), which cannot underflow. For z below 6. */
export function logNormalCdf(z: number): number {
  const count = 2000;
  const step = (z < -4 ? 40 / -z : 10 + Math.max(z, 0)) / count;
  let sum = 0;
  for (let k = 0; k <= count; k++)
    sum += (k % count === 0 ? 1 : 2 + 2 * (k % 2)) * Math.exp(z * k * step - (k * step) ** 2 / 2);
  return Math.log((sum * step) / 3) - (z * z) / 2 - Math.log(2 * Math.PI) / 2;
}
