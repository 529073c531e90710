import { triangleIndex } from "../model/parameters.ts";

/** How the values of a block are to be read. */
export interface Scale {
  readonly deviations: boolean;
  readonly correlations: boolean;
  readonly cholesky: boolean;
}

/** The row and column of each element of a lower triangle stored by rows. */
export function trianglePositions(size: number): (readonly [row: number, column: number])[] {
  return Array.from({ length: size }, (_, row) =>
    Array.from({ length: row + 1 }, (_, column) => [row, column] as const),
  ).flat();
}

/** The lower triangle as variances and covariances; undefined unless it is positive definite. */
export function toCovariances(values: readonly number[], size: number, scale: Scale): number[] | undefined {
  const at = (row: number, column: number): number => values[triangleIndex(row, column)] ?? 0;
  const deviation = (row: number): number => (scale.deviations ? at(row, row) : Math.sqrt(at(row, row)));
  const covariances = trianglePositions(size).map(([row, column]) => {
    if (scale.cholesky) return rowProduct(values, row, column, column + 1);
    if (row === column) return scale.deviations ? at(row, row) * Math.abs(at(row, row)) : at(row, row);
    return at(row, column) * (scale.correlations ? deviation(row) * deviation(column) : 1);
  });
  return isPositiveDefinite(covariances, size) ? covariances : undefined;
}

/** By attempting the Cholesky factorisation. */
export function isPositiveDefinite(triangle: readonly number[], size: number): boolean {
  const factor: number[] = [];
  for (const [row, column] of trianglePositions(size)) {
    const rest = (triangle[factor.length] ?? 0) - rowProduct(factor, row, column, column);
    if (row === column && !(rest > 0)) return false;
    factor.push(row === column ? Math.sqrt(rest) : rest / (factor[triangleIndex(column, column)] ?? 0));
  }
  return true;
}

function rowProduct(triangle: readonly number[], first: number, second: number, terms: number): number {
  let sum = 0;
  for (let column = 0; column < terms; column++) {
    sum += (triangle[triangleIndex(first, column)] ?? 0) * (triangle[triangleIndex(second, column)] ?? 0);
  }
  return sum;
}
