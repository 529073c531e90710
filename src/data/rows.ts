import { isNotAvailable, isNull, type Separators, type SplitRow, splitCells } from "./cells.ts";
import { clockHours } from "./clock-times.ts";
import { normalizeLines } from "./decode.ts";
import { parseNumber } from "./fortran-number.ts";
import { InputError } from "./input-error.ts";
import type { DataLayout } from "./layout.ts";
import { checkLimit } from "./limits.ts";
import { hasUnlistedRowNames, withoutRowNames } from "./row-names.ts";

export interface TextFile {
  /** The path as messages show it. */
  readonly file: string;
  readonly text: string;
  /** What NONMEM would not read in the file's bytes, such as "a byte-order mark". */
  readonly foreignEncoding?: string | undefined;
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
  readonly separators: Separators;
  /** The rows are given without the row names that R wrote before them. */
  readonly hadRowNames?: boolean;
}

export function startsComment(text: string, character: string): boolean {
  return character === "@" ? /^\s*[\p{L}@#]/u.test(text) : text.startsWith(character);
}

export function splitLines({ file, text }: TextFile): string[] {
  let count = text.endsWith("\n") ? 0 : 1;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  checkLimit("rows", count, "lines", { file, remedy: "Remove the rows that the analysis does not need." });
  return text.replace(/\n$/, "").split("\n");
}

/** Splits a data file into lines and cells, and tells records from the rest. */
export function readSheet({ file, text }: TextFile, layout: DataLayout): Sheet {
  const sheet = splitSheet(splitLines({ file, text: normalizeLines(text) }), layout, file);
  if (!hasUnlistedRowNames(sheet, layout)) return sheet;
  return { ...splitSheet(withoutRowNames(sheet), layout, file), hadRowNames: true };
}

function splitSheet(lines: readonly string[], layout: DataLayout, file: string): Sheet {
  // A quote would hide the comment character. Only in a dropped column does NONMEM read past one.
  const isComment = (line: string): boolean =>
    startsComment(layout.items[0]?.drop ? line : line.replace(/^"/, ""), layout.commentCharacter ?? "#");
  const candidates = lines.filter((line) => /\d/.test(line) && !isComment(line));
  const split = (separators: Separators): Row[] => {
    let started = false;
    return lines.map((line, index) => {
      const row = splitCells(line, separators);
      let kind: Row["kind"] = "data";
      if (isComment(line)) kind = "comment";
      else if (row.cells.every((cell) => cell === "")) kind = "empty";
      else if (!started && isHeading(row.cells, layout)) kind = "heading";
      else started = true;
      return { ...row, kind, line: index + 1, text: line };
    });
  };
  const sheet = (rows: readonly Row[], separators: Separators): Sheet => ({
    rows,
    header: findHeader(rows),
    separators,
  });

  if (candidates.filter(hasSemicolonCells).length > candidates.length / 2) {
    return sheet(withDecimalPoints(split("semicolons"), file), "semicolons");
  }
  const rows = split("nm-tran");
  refuseCommasInTabbedCells(rows, file);
  return rows.some((row) => failsForBlanks(row, layout))
    ? sheet(split("delimiters"), "delimiters")
    : sheet(rows, "nm-tran");
}

/** Whether a row is valid only if a blank, as in "New York", does not end its cell. NONMEM stops at it. */
function failsForBlanks({ kind, brokenAt, cells, text }: Row, { items }: DataLayout): boolean {
  const isValid = (all: readonly string[]): boolean =>
    items.every(({ drop }, position) => {
      const cell = all[position] ?? "";
      return (
        drop || isNull(cell) || isNotAvailable(cell) || (parseNumber(cell) ?? clockHours(cell)) !== undefined
      );
    });
  if (kind !== "data" || brokenAt === undefined || !items[brokenAt]?.drop) return false;
  return !isValid(cells) && isValid(splitCells(text, "delimiters").cells);
}

function hasSemicolonCells(line: string): boolean {
  const parts = line.split(";");
  return parts.length > 2 && parts.length >= line.split(/[,\t]/).length;
}

/** Names, a title or a row of units: some text, and no number in any column that is read. */
function isHeading(cells: readonly string[], { items }: DataLayout): boolean {
  const isNumber = (cell: string): boolean => /\d/.test(cell) && parseNumber(cell) !== undefined;
  const isText = (cell: string): boolean => !isNull(cell) && !isNotAvailable(cell) && !isNumber(cell);
  const read = cells.filter((_, position) => items[position]?.drop === false);
  return !read.some(isNumber) && cells.some(isText);
}

function findHeader(rows: readonly Row[]): Row | undefined {
  const first = rows.find((row) => row.kind === "data");
  if (!first) return undefined;
  const above = rows
    .slice(0, first.line - 1)
    .filter(({ cells }) => cells.filter(Boolean).length > 1)
    .filter(({ cells }) => cells.every((cell) => parseNumber(cell) === undefined));
  const namesId = ({ cells }: Row): boolean => cells.some((cell) => /^#?ID$/i.test(cell));
  const asWide = above.filter(({ cells }) => cells.length === first.cells.length);
  return asWide.find(namesId) ?? asWide[0] ?? above.find(namesId);
}

/** Where semicolons separate, a comma is the decimal mark; a point beside it might group thousands. */
export function withDecimalPoints(rows: readonly Row[], file: string): readonly Row[] {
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
