import { posix } from "node:path";
import { InputError } from "./input-error.ts";
import { limits } from "./limits.ts";
import type { CellRows } from "./typed-cells.ts";
import { formattedText, readStyles } from "./workbook-formats.ts";
import { type Attributes, damagedWorkbook, openParts, type PartReader } from "./workbook-parts.ts";

export interface Worksheet {
  readonly name: string;
  readonly rows: CellRows;
  /** The first row with content that a filter or the user has hidden, counted from 1. */
  readonly hiddenRow: number | undefined;
  /** The first cell, such as D7, whose formula no spreadsheet program has calculated. */
  readonly uncalculated: string | undefined;
}

type CellText = (value: string, cell: Attributes) => string;

export function isZipArchive(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 4) === "PK\x03\x04";
}

/** The visible sheets of an .xlsx file that have any content. */
export function readWorkbook(bytes: Uint8Array, file: string): Worksheet[] {
  const read = openParts(bytes, file);
  const elements = (path: string): (readonly [name: string, attributes: Attributes])[] => {
    const found: [string, Attributes][] = [];
    if (!read(path, { open: (...element) => found.push(element) })) throw damagedWorkbook(file);
    return found;
  };
  const book = elements("xl/workbook.xml");
  const links = elements("xl/_rels/workbook.xml.rels").map(([, attributes]) => attributes);
  const pathOf = (matches: (link: Attributes) => boolean | undefined): string =>
    posix.resolve("/xl", links.find(matches)?.Target ?? "").slice(1);
  const partOfType = (type: string): string => pathOf(({ Type }) => Type?.endsWith(type));

  const strings = readStrings(read, partOfType("/sharedStrings"));
  const styles = readStyles(read, partOfType("/styles"));
  const countsFrom1904 = book.some(([, { date1904 }]) => isSet(date1904));
  const cellText: CellText = (value, { t: type = "n", s: style = "0" }) => {
    if (type === "n") return formattedText(Number(value), styles[Number(style)], countsFrom1904);
    if (type === "b") return isSet(value) ? "TRUE" : "FALSE";
    const text = type === "s" ? strings[Number(value)] : value;
    if (text === undefined) throw damagedWorkbook(file);
    // Control characters, such as the carriage return in a cell of two lines, are written _x000D_.
    return text.replace(/_x00[01][\dA-F]_/g, " ").trim();
  };
  return book
    .filter(([element, { state = "visible" }]) => element === "sheet" && state === "visible")
    .map(([, { name = "", id }]) => {
      const path = pathOf(({ Id }) => Id === id);
      return { name, ...readWorksheet(read, path, cellText, file) };
    })
    .filter(({ rows }) => rows.length > 0);
}

function isSet(flag: string | undefined): boolean {
  return flag === "1" || flag === "true";
}

/** A phonetic guide (rPh) is no part of the text. */
function isShownText(within: readonly string[]): boolean {
  return within.at(-1) === "t" && within.at(-2) !== "rPh";
}

function readStrings(read: PartReader, path: string): string[] {
  const strings: string[] = [];
  read(path, {
    open: (name) => name === "si" && strings.push(""),
    text: (text, within) => isShownText(within) && strings.push((strings.pop() ?? "") + text),
  });
  return strings;
}

function readWorksheet(
  read: PartReader,
  path: string,
  cellText: CellText,
  file: string,
): Omit<Worksheet, "name"> {
  const rows: string[][] = [];
  let hiddenRow: number | undefined;
  let uncalculated: string | undefined;
  let row = { number: 0, isHidden: false };
  let cell = { column: 0, attributes: {} as Attributes, value: "", hasFormula: false };
  let width = 0;
  const exists = read(path, {
    open: (name, attributes) => {
      // A row or a cell that gives no address follows the one before.
      if (name === "row") {
        row = { number: Number(attributes.r ?? row.number + 1), isHidden: isSet(attributes.hidden) };
        cell.column = 0;
      } else if (name === "c") {
        const column = columnNumber(attributes.r ?? "") || cell.column + 1;
        cell = { column, attributes, value: "", hasFormula: false };
      } else if (name === "f") cell.hasFormula = true;
    },
    text: (text, within) => {
      if (within.at(-1) === "v" || isShownText(within)) cell.value += text;
    },
    close: (name) => {
      if (name !== "c") return;
      const { column, attributes, value, hasFormula } = cell;
      if (hasFormula && value === "" && attributes.t !== "str") uncalculated ??= attributes.r ?? "A cell";
      const text = value === "" ? "" : cellText(value, attributes);
      if (text === "") return;
      if (!Number.isInteger(row.number) || row.number < 1) throw damagedWorkbook(file);
      width = Math.max(width, column);
      // Even an empty cell takes a byte as text.
      if (row.number > limits.rows || width * Math.max(rows.length, row.number) > limits.fileBytes) {
        throw new InputError(`A sheet reaches as far as row ${row.number} and column ${width}.`, {
          file,
          remedy: "Clear the cells outside the table.",
        });
      }
      if (row.isHidden) hiddenRow ??= row.number;
      const cells = rows[row.number - 1] ?? [];
      cells[column - 1] = text;
      rows[row.number - 1] = cells;
    },
  });
  if (!exists) throw damagedWorkbook(file);
  return { rows, hiddenRow, uncalculated };
}

/** 1 for A7, 27 for AA7, and 0 without letters. */
function columnNumber(address: string): number {
  const [letters = ""] = /^[A-Z]+/.exec(address) ?? [];
  return [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0);
}
