import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { type MatrixElement, type RandomBlock, triangleIndex } from "../model/parameters.ts";

export function singleBlock(variable: string, name: string, init: number): RandomBlock {
  return { variables: [variable], elements: [{ name, init }], fixed: false, repeats: [] };
}

export function elementAt(block: RandomBlock, row: number, column: number): MatrixElement {
  const element = block.elements[triangleIndex(row, column)];
  if (!element) throw new RangeError(`The block of ${block.variables.join(", ")} lacks an element.`);
  return element;
}

/** Builds a lower triangle by rows. */
export function triangle<V, T>(items: readonly V[], make: (row: V, column: V) => T): T[] {
  return items.flatMap((row, index) => items.slice(0, index + 1).map((column) => make(row, column)));
}

export function mapElements(
  block: RandomBlock,
  init: (element: MatrixElement, row: number, column: number) => number,
): RandomBlock {
  const elements = triangle([...block.variables.keys()], (row, column) => {
    const element = elementAt(block, row, column);
    return { ...element, init: init(element, row, column) };
  });
  return { ...block, elements };
}

/** The blocks without some variables and their covariances. A repeated variable goes only with all its repeats. */
export function withoutVariables(blocks: readonly RandomBlock[], gone: ReadonlySet<string>): RandomBlock[] {
  return blocks.flatMap((block) => {
    const sets = [block.variables, ...block.repeats];
    const kept = [...block.variables.keys()].filter((index) =>
      sets.some((set) => !gone.has(set[index] ?? "")),
    );
    if (kept.length === 0) return [];
    const select = (set: readonly string[]): string[] => set.filter((_, index) => kept.includes(index));
    const elements = triangle(kept, (row, column) => elementAt(block, row, column));
    return [{ ...block, variables: select(block.variables), repeats: block.repeats.map(select), elements }];
  });
}

export function correlationAt(block: RandomBlock, row: number, column: number): number {
  const variances = elementAt(block, row, row).init * elementAt(block, column, column).init;
  return variances > 0 ? elementAt(block, row, column).init / Math.sqrt(variances) : 0;
}

/** A search that starts at a correlation of nearly 1 seldom leaves it. */
export function moderateCorrelation(correlation: number): number {
  return Math.abs(correlation) > 0.99 ? 0.9 * Math.sign(correlation) : correlation;
}

/** The least eigenvalue that a starting correlation matrix may have. */
const margin = 0.001;

/** Shrinks all covariances alike until the block is safely positive definite. Variances and zeros stay. */
export function makePositiveDefinite(block: RandomBlock): RandomBlock {
  const indices = [...block.variables.keys()];
  const isDefinite = (shrink: number): boolean => {
    const rows = indices.map((row) =>
      indices.map((column) => (row === column ? 1 - margin : shrink * correlationAt(block, row, column))),
    );
    return new CholeskyDecomposition(new Matrix(rows)).isPositiveDefinite();
  };
  let shrink = 1;
  while (shrink > 1e-6 && !isDefinite(shrink)) shrink *= 0.95;
  return mapElements(block, ({ init }, row, column) => (row === column ? init : init * shrink));
}
