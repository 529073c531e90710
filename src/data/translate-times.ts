import { clockHours, elapsedHours, toDecimals } from "./clock-times.ts";
import { isDateLabel } from "./dates.ts";
import { isReset } from "./events.ts";
import type { DataLayout } from "./layout.ts";
import type { Row } from "./rows.ts";

export interface TimeSource {
  readonly file: string;
  /** The records that the filters have left. */
  readonly rows: readonly Row[];
  readonly layout: DataLayout;
  readonly warn?: ((message: string) => void) | undefined;
}

/** The positions of TIME and II, where NM-TRAN computes their values rather than reads them. */
export function translatedPositions({ rows, layout }: Pick<TimeSource, "rows" | "layout">): number[] {
  return layout.items.flatMap(({ name, drop }, position) => {
    if (drop || (name !== "TIME" && name !== "II")) return [];
    const isDivided = layout.translations?.some(({ column }) => column === name);
    return isDivided || isClock(rows, layout, position) ? position : [];
  });
}

function isClock(rows: readonly Row[], { items }: DataLayout, position: number): boolean {
  const hasDates = items[position]?.name === "TIME" && items.some(({ name }) => isDateLabel(name));
  return hasDates || rows.some(({ cells }) => cells[position]?.includes(":"));
}

/** The values of such a column. `numberAt` reads a cell as a plain number. */
export function translateColumn(
  { file, rows, layout, warn }: TimeSource,
  position: number,
  numberAt: (row: Row, position: number) => number,
): Float64Array {
  const { items, last20 } = layout;
  const name = items[position]?.name;
  let hours: Float64Array;
  if (name === "TIME" && isClock(rows, layout, position)) {
    const [id = -1, evid = -1] = ["ID", "EVID"].map((label) =>
      items.findIndex((item) => item.name === label && !item.drop),
    );
    const date = items.findIndex((item) => isDateLabel(item.name));
    const label = items[date]?.name;
    const moments = rows.map((row, at) => {
      const before = rows[at - 1];
      return {
        line: row.line,
        time: row.cells[position] ?? "",
        date: row.cells[date] ?? "",
        restarts:
          !before ||
          numberAt(before, id) !== numberAt(row, id) ||
          (evid >= 0 && isReset(numberAt(row, evid))),
      };
    });
    hours = elapsedHours(moments, { file, warn, format: label ? { label, last20 } : undefined });
  } else {
    hours = Float64Array.from(rows, (row) => {
      const clock = clockHours(row.cells[position] ?? "");
      return clock === undefined ? numberAt(row, position) : toDecimals(clock);
    });
  }
  const division = layout.translations?.find(({ column }) => column === name);
  return division ? hours.map((value) => toDecimals(value / division.divisor, division.decimals)) : hours;
}
