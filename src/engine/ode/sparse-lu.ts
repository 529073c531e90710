import type { CompiledEquations } from "./equation-source.ts";

/** Straight-line code for the factors of W = diagonal·I − J, which it keeps in an array `w` of this length. */
export interface SparseLu {
  readonly length: number;
  /** Reads `diagonal`, and J's entries from `j`. */
  readonly factorise: string;
  /** Solves in place for derivative `e` of the vector `u`. */
  readonly solve: string;
}

/** It does not pivot. A step that this spoils is rejected, and in a shorter one the diagonal dominates. */
export function sparseLu({ size, width, entries }: CompiledEquations): SparseLu {
  const places = new Map<number, string>();
  const find = (row: number, column: number): string | undefined => places.get(row * size + column);
  const create = (row: number, column: number): string => {
    places.set(row * size + column, `w[${places.size}]`);
    return find(row, column)!;
  };
  const indices = Array.from({ length: size }, (_, index) => index);
  const lines = [
    ...indices.map((index) => `${create(index, index)}=diagonal;`),
    ...entries.map(([row, column], index) =>
      row === column
        ? `${find(row, row)}-=j[${index * width}];`
        : `${create(row, column)}=-j[${index * width}];`,
    ),
  ];
  for (const pivot of indices) {
    const later = indices.slice(pivot + 1);
    lines.push(`${find(pivot, pivot)}=1/${find(pivot, pivot)};`);
    for (const row of later.filter((index) => find(index, pivot))) {
      lines.push(`${find(row, pivot)}*=${find(pivot, pivot)};`);
      for (const column of later.filter((index) => find(pivot, index))) {
        const target = find(row, column) ? `${find(row, column)}-=` : `${create(row, column)}=-`;
        lines.push(`${target}${find(row, pivot)}*${find(pivot, column)};`);
      }
    }
  }
  const less = (row: number, columns: readonly number[], known: string): string =>
    columns.map((column) => (find(row, column) ? `-${find(row, column)}*${known}${column}` : "")).join("");
  const forward = indices.map(
    (row) => `const p${row}=u[${row * width}+e]${less(row, indices.slice(0, row), "p")};`,
  );
  const back = indices.map(
    (row) =>
      `const x${row}=(p${row}${less(row, indices.slice(row + 1), "x")})*${find(row, row)};u[${row * width}+e]=x${row};`,
  );
  return { length: places.size, factorise: lines.join(""), solve: [...forward, ...back.reverse()].join("") };
}
