import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { cholesky, copy, logDeterminant } from "../dense.ts";

/**
 * An eigenvalue λ of A below this says that the etas are far less certain than they would be without data. That is
 * a flat spot of l, too narrow for Laplace's approximation, and ln λ would lure the search there without bound.
 * So it counts as (λ² + flat²)/(2·flat), which joins λ smoothly and never falls below half of this.
 */
const flat = 0.2;

/** A's lower triangle, taken apart. */
function decompose(a: Float64Array, n: number): { values: number[]; vectors: Matrix } {
  const whole = Matrix.zeros(n, n);
  for (let i = 0; i < n; i++)
    for (let j = 0; j <= i; j++) whole.set(i, j, a[i * n + j]!).set(j, i, a[i * n + j]!);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(whole, {
    assumeSymmetric: true,
  });
  return { values: realEigenvalues, vectors: eigenvectorMatrix };
}

export function isFlat(a: Float64Array, spare: Float64Array, n: number): boolean {
  copy(a, spare, n * n);
  for (let k = 0; k < n; k++) spare[k * n + k]! -= flat;
  return !cholesky(spare, spare, n);
}

/** What to tell the user about the individuals whose term is floored, or has the expected Hessian. */
export function flatModeWarnings(ids: readonly number[]): string[] {
  if (ids.length === 0) return [];
  const named = ids.length > 5 ? `${ids.slice(0, 5).join(", ")} and ${ids.length - 5} more` : ids.join(", ");
  return [
    `The likelihood of ID ${named} is nearly flat in the etas, where Laplace's approximation is poor. amd bounds its gain from that, so NONMEM can print a lower OFV; METHOD=IMP checks it.`,
  ];
}

/** ln det A with that floor. Null unless A is positive definite. */
export function flooredLogDeterminant(a: Float64Array, spare: Float64Array, n: number): number | null {
  const isFloored = isFlat(a, spare, n);
  if (!cholesky(a, spare, n)) return null;
  if (!isFloored) return logDeterminant(spare, n);
  return decompose(a, n).values.reduce(
    (sum, value) => sum + Math.log(value < flat ? (value * value + flat * flat) / (2 * flat) : value),
    0,
  );
}

/** Overwrites A with the B for which the floored ln det A changes by tr(B⁻¹·dA). */
export function weighForFloor(a: Float64Array, spare: Float64Array, n: number): void {
  if (!isFlat(a, spare, n)) return;
  const { values, vectors } = decompose(a, n);
  const weights = values.map((value) =>
    value < flat ? (value * value + flat * flat) / (2 * Math.max(value, 1e-10)) : value,
  );
  a.set(vectors.clone().mulRowVector(weights).mmul(vectors.transpose()).to1DArray());
}

/** A unit direction along which a finite A curves downwards, if there is one. */
export function downwardDirection(a: Float64Array, n: number): number[] | null {
  const { values, vectors } = decompose(a, n);
  const least = Math.min(...values);
  return least < 0 ? vectors.getColumn(values.indexOf(least)) : null;
}
