import { isNull } from "./cells.ts";
import { clockHours, elapsedDays, elapsedHours, type Moment, toDecimals } from "./clock-times.ts";
import { plainName } from "./column-names.ts";
import { dateOrders, isDateLabel } from "./dates.ts";
import { isReset } from "./events.ts";
import { type HeadedTable, plainNumber } from "./headed-table.ts";
import { InputError } from "./input-error.ts";
import type { InputItem } from "./layout.ts";
import { type ColumnReading, readColumn } from "./read-columns.ts";

type Warn = (message: string) => void;

const isoDate = /^\d{4}\D/;

/** The readings, by position, of the columns of a bare dataset that hold clock times or dates. */
export function readClockColumns(
  table: HeadedTable,
  items: readonly InputItem[],
  token: string,
  warn: Warn,
): Map<number, ColumnReading> {
  const positionOf = (label: string): number => items.findIndex(({ name }) => name === label);
  const readings = new Map(readTimes(table, positionOf, warn));
  const interval = positionOf("II");
  if (table.rows.some(({ cells }) => cells[interval]?.includes(":"))) {
    const rows = table.rows.map((row) => {
      const hours = clockHours(row.cells[interval] ?? "");
      return hours === undefined
        ? row
        : { ...row, cells: row.cells.with(interval, String(toDecimals(hours))) };
    });
    const reading = readColumn({ ...table, rows }, interval, "II", token);
    readings.set(interval, { ...reading, isCoded: true, note: "II is read as hours and minutes." });
  }
  return readings;
}

function readTimes(
  table: HeadedTable,
  positionOf: (label: string) => number,
  warn: Warn,
): [position: number, ColumnReading][] {
  const { file, headings, headerLine, rows } = table;
  const [id, time, evid] = [positionOf("ID"), positionOf("TIME"), positionOf("EVID")];
  const names = headings.map(plainName);
  const [date = -1, another] = [...names.keys()].filter((at) => at !== time && isDateLabel(names[at]));
  const subject = (at: number): string | number =>
    plainNumber(rows[at]?.cells[id] ?? "") ?? rows[at]?.cells[id] ?? "";
  let hasStamps = false;
  const moments = rows.map(({ line, cells }, at): Moment => {
    const cell = cells[time] ?? "";
    const [, day, clock] = /^(\d{4}\D\d\d?\D\d\d?)[T ]+(\d+:[\d:.]+)Z?$/.exec(cell) ?? [];
    hasStamps ||= day !== undefined;
    const restarts = at === 0 || subject(at) !== subject(at - 1) || isReset(plainNumber(cells[evid] ?? ""));
    return { line, time: clock ?? cell, date: day ?? cells[date] ?? "", restarts };
  });
  const hasClock = moments.some((moment) => moment.time.includes(":"));
  const hasDates = moments.some((moment) => !isNull(moment.date));
  const gap = moments.find((moment) => isNull(moment.time));
  if (!hasClock && !hasDates) return [];
  if (gap)
    throw new InputError("TIME is missing.", {
      file,
      line: gap.line,
      remedy: "Fill it in, or remove the row.",
    });

  // A workbook's date cells arrive in this form, whatever order their column's name stands for.
  if (names[date] === "DAT3" && moments.every((moment) => /^\d{4}-(0\d|1[0-2])-\d\d$/.test(moment.date))) {
    throw new InputError(`${headings[date]} means year-day-month, but its dates look like year-month-day.`, {
      file,
      line: headerLine,
      remedy: "If they are, name the column DAT2. If not, write them as text with slashes.",
    });
  }
  // A year of four digits in front leaves no doubt about the order, whatever the column is called.
  const isIso = hasStamps || (names[date] !== "DAT3" && moments.every((moment) => isoDate.test(moment.date)));
  const label = isIso ? "DAT2" : (names[date] ?? "DATE");
  const calendar = { file, format: hasDates ? { label } : undefined };
  if (!hasClock && isElapsed(moments, () => elapsedDays(moments, calendar))) {
    const note = `${headings[date]} is not added to TIME, which already counts across the days.`;
    return [[time, { ...readColumn(table, time, "TIME", ""), note }]];
  }
  if (another !== undefined) {
    throw new InputError(`Both ${headings[date]} and ${headings[another]} could be the date.`, {
      file,
      line: headerLine,
      remedy: "Rename one of them.",
    });
  }
  const origin =
    hasDates && !hasStamps ? ` on the day in ${headings[date]} (${dateOrders[label]?.join("-")})` : "";
  const note = `TIME is read as a clock time${origin}, and becomes the hours since the subject's first record.`;
  return [
    [time, { values: elapsedHours(moments, { ...calendar, warn }), isCoded: true, note }],
    [date, {}],
  ];
}

/** A date often stands beside times that are already cumulative. Adding it would count each day twice. */
function isElapsed(moments: readonly Moment[], readDays: () => readonly number[]): boolean {
  const hours = moments.map(({ time }) => plainNumber(time) ?? Number.NaN);
  if (!hours.every((value) => value >= 0 && value <= 24)) return true;
  const step = (at: number): number => (moments[at]?.restarts ? 1 : (hours[at] ?? 0) - (hours[at - 1] ?? 0));
  const startsAtZero = moments.every(({ restarts }, at) => !restarts || hours[at] === 0);
  const countsUp = startsAtZero && hours.every((_, at) => step(at) >= 0);
  let days: readonly number[];
  try {
    days = readDays();
  } catch (error) {
    if (countsUp && error instanceof InputError) return true;
    throw error;
  }
  const agrees = (day: number, at: number): boolean =>
    Math.abs((hours[at] ?? 0) - 24 * day) < 24 && (day === days[at - 1] || step(at) > 0);
  return (
    days.every((day) => day === 0) || (countsUp && days.every((day, at) => day === 0 || agrees(day, at)))
  );
}
