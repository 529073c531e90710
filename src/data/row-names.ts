import type { SplitRow } from "./cells.ts";
import type { DataLayout } from "./layout.ts";

interface Line extends SplitRow {
  readonly kind: string;
  readonly text: string;
}

interface Sheet {
  readonly rows: readonly Line[];
  readonly header: Line | undefined;
}

/**
 * Whether R has put row names before the columns that `$INPUT` lists: under an empty heading (write.csv),
 * or in quotes under none (write.table). NONMEM stops at either, so no meaning of its own is lost.
 */
export function hasUnlistedRowNames({ header, rows }: Sheet, { items: [item] }: DataLayout): boolean {
  if (!header || !item || item.drop) return false;
  const records = rows.filter(({ kind }) => kind === "data");
  const isFirstItem = (cell = ""): boolean => [item.name, item.synonym].includes(cell.toUpperCase());
  const [first, second] = header.cells;
  if (first === "") return isFirstItem(second) && records.every(({ cells }) => cells[0] !== "");
  return (
    isFirstItem(first) &&
    records.every(({ cells, text }) => text.startsWith('"') && cells.length === header.cells.length + 1) &&
    new Set(records.map(({ cells }) => cells[0])).size === records.length
  );
}

export function withoutRowNames({ header, rows }: Sheet): string[] {
  return rows.map((row) =>
    row.kind === "data" || (row === header && row.cells[0] === "")
      ? row.text.replace(/^(?:"[^"]*"|[^\s,;]*)[\s,;]/, "")
      : row.text,
  );
}
