import { flagNames } from "./censored-records.ts";
import type { Column } from "./dataset.ts";
import { type HeadedTable, plainNumber } from "./headed-table.ts";
import { belowLimit } from "./read-columns.ts";

/** No sample and no result say nothing about the concentration. */
const unmeasured = /^N[RS]$/i;

/** The rows whose DV is text such as `BLQ` or `<0.05`, each with the limit that it states, or NaN. */
export function censoredCells({ rows }: HeadedTable, position: number): Map<number, number> {
  return new Map(
    rows.flatMap(({ cells }, record) => {
      const cell = cells[position] ?? "";
      if (!belowLimit.test(cell) || unmeasured.test(cell)) return [];
      const [, stated = ""] = /^<=?[^\d.,]*([\d.,]+(?:E[+-]?\d+)?)/i.exec(cell) ?? [];
      return [[record, plainNumber(stated.replace(",", ".")) ?? Number.NaN]];
    }),
  );
}

/** Writes 0 for the missing DV of a censored row, so that it stays an observation. */
export function withCensoredRows(columns: readonly Column[], cells: ReadonlyMap<number, number>): Column[] {
  const flags = columns.find(({ name }) => flagNames.includes(name))?.values;
  const isCensored = (record: number): boolean => cells.has(record) || (flags?.[record] ?? 0) > 0;
  return columns.map((column) =>
    column.name === "DV"
      ? { ...column, values: column.values.map((dv, at) => (Number.isNaN(dv) && isCensored(at) ? 0 : dv)) }
      : column,
  );
}
