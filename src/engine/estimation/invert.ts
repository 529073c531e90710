import { Matrix } from "ml-matrix";
import { cholesky, choleskyInverse, logDeterminant } from "../dense.ts";

/** Null unless the matrix is positive definite. */
export function invert(matrix: Matrix): { inverse: Matrix; logDeterminant: number } | null {
  const size = matrix.rows;
  const factor = Float64Array.from(matrix.to1DArray());
  if (!cholesky(factor, factor, size)) return null;
  const inverse = new Float64Array(size * size);
  choleskyInverse(factor, inverse, size);
  return { inverse: Matrix.from1DArray(size, size, inverse), logDeterminant: logDeterminant(factor, size) };
}
