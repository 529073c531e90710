/*
 * Excel keeps a date or a time as a number of days, which only the cell's format tells from other numbers.
 */
import { type MomentKind, momentText, numberText, secondsPerDay } from "./typed-cells.ts";
import type { PartReader } from "./workbook-parts.ts";

/** The formats that a workbook names by number alone. Those from 27 to 36 and 50 to 58 are East Asian. */
const builtIn: readonly (readonly [first: number, last: number, kind: MomentKind])[] = [
  [14, 17, "date"],
  [18, 21, "time"],
  [22, 22, "date-time"],
  [27, 31, "date"],
  [32, 35, "time"],
  [36, 36, "date"],
  [45, 47, "time"],
  [50, 58, "date"],
];

/** No study lasts this many days, so a larger "time" has a date that its format hides. */
const longestDuration = 10_000;

/** What each cell style shows, by its number. */
export function readStyles(read: PartReader, path: string): (MomentKind | undefined)[] {
  const codes = new Map<number, string>();
  const formats: number[] = [];
  let list = "";
  read(path, {
    open: (name, { numFmtId = "0", formatCode = "" }) => {
      if (name === "numFmts" || name === "cellXfs") list = name;
      if (name === "numFmt" && list === "numFmts") codes.set(Number(numFmtId), formatCode);
      if (name === "xf" && list === "cellXfs") formats.push(Number(numFmtId));
    },
    close: (name) => {
      if (name === list) list = "";
    },
  });
  return formats.map((format) => {
    const code = codes.get(format);
    if (code !== undefined) return kindOf(code);
    return builtIn.find(([first, last]) => format >= first && format <= last)?.[2];
  });
}

/** Literal text, colours and locales are no fields: `0.0 "h"` and `[Red]0` show plain numbers. */
function kindOf(code: string): MomentKind | undefined {
  const fields = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi, "");
  const hasTime = /[hs]|\[m/i.test(fields);
  if (/[dy]/i.test(fields)) return hasTime ? "date-time" : "date";
  return hasTime ? "time" : undefined;
}

export function formattedText(value: number, kind: MomentKind | undefined, countsFrom1904: boolean): string {
  if (!kind) return numberText(value);
  if (kind === "time" && Math.abs(value) < longestDuration) return momentText(value * secondsPerDay, kind);
  const daysTo1970 = countsFrom1904 ? 24_107 : 25_569;
  return momentText((value - daysTo1970) * secondsPerDay, kind === "time" ? "date-time" : kind);
}
