import { isNotAvailable, isNull, type SplitRow, splitCells } from "./cells.ts";
import { normalizeLines } from "./decode.ts";
import { parseNumber } from "./fortran-number.ts";
import { InputError } from "./input-error.ts";
import type { DataLayout } from "./layout.ts";

export interface TextFile {
  /** The path as messages show it. */
  readonly file: string;
  readonly text: string;
}

export interface Row extends SplitRow {
  /** A "heading" is a line of words above the data that the comment character does not cover. */
  readonly kind: "comment" | "heading" | "empty" | "data";
  readonly line: number;
  readonly text: string;
}

export interface Sheet {
  readonly rows: readonly Row[];
  /** The line that names the columns, whether a comment or a heading. */
  readonly header: Row | undefined;
  readonly semicolons: boolean;
}

export function startsComment(text: string, character: string): boolean {
  return character === "@" ? /^\s*[\p{L}@#]/u.test(text) : text.startsWith(character);
}

/** Splits a data file into lines and cells, and tells records from the rest. */
export function readSheet({ file, text }: TextFile, layout: DataLayout): Sheet {
  const lines = normalizeLines(text).replace(/\n$/, "").split("\n");
  // A quote would hide the comment character. Only in a dropped column does NONMEM read past one.
  const isComment = (line: string): boolean =>
    startsComment(layout.items[0]?.drop ? line : line.replace(/^"/, ""), layout.commentCharacter ?? "#");
  const candidates = lines.filter((line) => /\d/.test(line) && !isComment(line));
  const semicolons = candidates.filter(hasSemicolonCells).length > candidates.length / 2;
  let started = false;
  const rows = lines.map((line, index): Row => {
    const split = splitCells(line, { semicolons });
    let kind: Row["kind"] = "data";
    if (isComment(line)) kind = "comment";
    else if (split.cells.every((cell) => cell === "")) kind = "empty";
    else if (!started && isHeading(split.cells, layout)) kind = "heading";
    else started = true;
    return { ...split, kind, line: index + 1, text: line };
  });
  if (!semicolons) refuseCommasInTabbedCells(rows, file);
  return { rows: semicolons ? withDecimalPoints(rows, file) : rows, header: findHeader(rows), semicolons };
}

function hasSemicolonCells(line: string): boolean {
  const parts = line.split(";");
  return parts.length > 2 && parts.length >= line.split(/[,\t]/).length;
}

function isHeading(cells: readonly string[], { items }: DataLayout): boolean {
  const isWord = (cell: string): boolean => /\p{L}/u.test(cell) && parseNumber(cell) === undefined;
  const read = cells.filter((cell, index) => items[index]?.drop === false && !isNull(cell));
  return read.every(isWord) && !read.every(isNotAvailable);
}

function findHeader(rows: readonly Row[]): Row | undefined {
  const first = rows.find((row) => row.kind === "data");
  if (!first) return undefined;
  const above = rows
    .slice(0, first.line - 1)
    .filter(({ cells }) => cells.filter(Boolean).length > 1)
    .filter(({ cells }) => cells.every((cell) => parseNumber(cell) === undefined));
  return (
    above.find(({ cells }) => cells.length === first.cells.length) ??
    above.find(({ cells }) => cells.some((cell) => /^#?ID$/i.test(cell)))
  );
}

/** Where semicolons separate, a comma is the decimal mark; a point beside it might group thousands. */
function withDecimalPoints(rows: readonly Row[], file: string): readonly Row[] {
  const decimalComma = /^[+-]?\d*,\d+(?:E[+-]?\d+)?$/i;
  const data = rows.filter((row) => row.kind === "data");
  if (!data.some((row) => row.cells.some((cell) => decimalComma.test(cell)))) return rows;
  for (const { cells, line } of data) {
    const pointed = cells.find((cell) => /^[+-]?\d+\.\d+$/.test(cell));
    if (pointed === undefined) continue;
    throw new InputError(`${pointed} has a point, but other numbers in the file have a decimal comma.`, {
      file,
      line,
      remedy: "Write every number with a decimal point and without a thousands separator.",
    });
  }
  const convert = (cell: string): string => (decimalComma.test(cell) ? cell.replace(",", ".") : cell);
  return rows.map((row) => ({ ...row, cells: row.cells.map(convert) }));
}

/** NONMEM would split `1,5` in two and shift the rest of the row, which nobody means. */
function refuseCommasInTabbedCells(rows: readonly Row[], file: string): void {
  const data = rows.filter((row) => row.kind === "data");
  const tabs = new Set(data.map((row) => row.text.split("\t").length));
  const widths = new Set(data.map((row) => row.cells.length));
  if (tabs.size !== 1 || tabs.has(1) || widths.size === 1) return;
  const row = data.find(({ text }) => /(?:^|\t)-?\d+,\d+(?:\t|$)/.test(text));
  if (!row) return;
  throw new InputError("A number has a comma in it, in a file whose columns are separated by tabs.", {
    file,
    line: row.line,
    remedy: "Write every number with a decimal point and without a thousands separator.",
  });
}
