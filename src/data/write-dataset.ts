import { isNotAvailable, isNull, splitCells } from "./cells.ts";
import { clockHours } from "./clock-times.ts";
import { type Column, type DataSource, type Dataset, findColumn } from "./dataset.ts";
import { isDateLabel } from "./dates.ts";
import { comparesText, itemPosition } from "./filters.ts";
import { formatNumber, parseNumber } from "./fortran-number.ts";
import { InputError } from "./input-error.ts";
import type { DataLayout, InputItem, RowFilter } from "./layout.ts";
import { readDataset } from "./read-dataset.ts";
import { type Row, readSheet, startsComment } from "./rows.ts";
import { translatedPositions } from "./translate-times.ts";

/** A CSV file, and the layout under which NONMEM reads the dataset from it. */
export interface WrittenData {
  readonly text: string;
  readonly layout: DataLayout;
}

/**
 * Keeps the source's comments, dropped columns and filtered rows, provided that the result reads back
 * as the dataset. Otherwise, as when records were resampled, it writes the numbers alone.
 */
export function writeDataset(dataset: Dataset, layout: DataLayout): WrittenData {
  const columns = dataset.columns.filter(({ name, values }) => findColumn(dataset, name) === values);
  try {
    const written = dataset.source && fromSource(columns, dataset.source, layout);
    if (written && readsBack(written, columns)) return written;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return fromNumbers(columns, dataset.length, layout);
}

function fromNumbers(columns: readonly Column[], length: number, { path }: DataLayout): WrittenData {
  const rows = Array.from({ length }, (_, record) =>
    columns.map(({ values }) => formatNumber(values[record] ?? 0)),
  );
  const header = columns.map(({ name, synonym }) => synonym ?? name);
  return {
    text: [header, ...rows].map((cells) => `${cells.join(",")}\n`).join(""),
    layout: {
      path,
      items: columns.map(itemOf).map(withoutDateLabel),
      commentCharacter: "@",
      ignore: [],
      accept: [],
      otherOptions: [],
    },
  };
}

/** TIME is written as hours, to which NONMEM would add the days once more. */
function withoutDateLabel(item: InputItem): InputItem {
  return isDateLabel(item.name) ? { name: item.synonym ?? `${item.name}_DAY`, drop: false } : item;
}

function fromSource(columns: readonly Column[], source: DataSource, original: DataLayout): WrittenData {
  const { rows, header } = readSheet(source, original);
  const layout = extendLayout(original, columns);
  const { items } = layout;
  const own = original.items.length;
  const records = new Map([...source.lines].map((line, record) => [line, record]));
  // Clock times stay as they are written, since NONMEM will translate them again.
  const translated = translatedPositions({
    rows: rows.filter(({ line }) => records.has(line)),
    layout: original,
  });
  const values = items.map(({ name, drop }, position) =>
    drop || translated.includes(position)
      ? undefined
      : columns.find((column) => column.name === name)?.values,
  );
  const nullValue = parseNumber(layout.nullValue ?? "0") ?? 0;
  // NONMEM stops at an NA that a filter compares with a number, even in a row that is left out.
  const compared = [...layout.ignore, ...layout.accept]
    .filter((filter) => !comparesText(filter))
    .map((filter) => itemPosition(items, filter.column));

  const dataLine = (row: Row): string => {
    const { cells, line } = row;
    const record = records.get(line) ?? -1;
    const listed = items.map((_, position) => {
      const cell = position < own ? (cells[position] ?? "") : "";
      const value = values[position]?.[record];
      if (value === undefined)
        return isNotAvailable(cell) && compared.includes(position) ? "." : plainCell(cell);
      if (isNull(cell) || isNotAvailable(cell))
        return value === nullValue && position < own ? "." : formatNumber(value);
      return parseNumber(cell) === value && cell.length <= 24 ? cell : formatNumber(value);
    });
    return [...listed, ...surplusCells(row, own).map(plainCell)].join(",");
  };
  const body = rows
    .filter((row) => row !== header && row.kind !== "empty")
    .map((row) =>
      row.kind === "data"
        ? { isData: true, text: dataLine(row) }
        : { isData: false, text: plainComment(row.text) },
    );

  const preferred = original.commentCharacter ?? (body.every((line) => line.isData) ? "@" : "#");
  const hidesData = body.some(({ isData, text }) => isData && startsComment(text, preferred));
  const commentCharacter = hidesData ? "#" : preferred;
  // IGNORE=@ covers any letter, and to a spreadsheet an @ would start a formula.
  const mark = commentCharacter === "@" ? "C " : commentCharacter;
  const asComment = (text: string): string =>
    startsComment(text, commentCharacter) && !/^\s*@/.test(text) ? text : mark + text;
  const names = [
    ...items.map(({ name, synonym }, position) => synonym ?? name ?? (header?.cells[position] || "DROP")),
    ...(header?.cells.slice(own) ?? []),
  ];
  const lines = body.map(({ isData, text }) => (isData ? text : asComment(text)));
  return {
    text: [asComment(names.map(plainCell).join(",")), ...lines, ""].join("\n"),
    layout: { ...layout, commentCharacter },
  };
}

/** Appends the derived columns. A dropped column gives up its label to a derived one. */
function extendLayout(layout: DataLayout, columns: readonly Column[]): DataLayout {
  const added = columns.filter(({ name }) => !layout.items.some((item) => !item.drop && item.name === name));
  const relabel = (label: string): string =>
    added.some(({ name }) => name === label) ? `${label}_FILE` : label;
  const refilter = (filter: RowFilter): RowFilter => ({
    ...filter,
    column: relabel(filter.column),
    value: plainCell(filter.value),
  });
  const items = layout.items.map((item): InputItem => {
    const isRead = !item.drop && columns.some(({ name }) => name === item.name);
    return isRead || item.name === undefined ? item : { name: relabel(item.name), drop: true };
  });
  return {
    ...layout,
    items: [...items, ...added.map(itemOf)],
    ignore: layout.ignore.map(refilter),
    accept: layout.accept.map(refilter),
  };
}

/** The cells beyond `$INPUT`. NONMEM never splits these, so text with blanks stays in its column. */
function surplusCells({ cells, text, brokenAt = -1 }: Row, listed: number): readonly string[] {
  return (brokenAt >= listed ? splitCells(text, "delimiters").cells : cells).slice(listed);
}

function itemOf({ name, synonym }: Column): InputItem {
  return { name, ...(synonym !== undefined && { synonym }), drop: false };
}

/** Text that NONMEM reads as one cell, and never as the start of a comment under `#`, nor a spreadsheet as a formula. */
export function plainCell(cell: string): string {
  const text = cell.replace(/[\s\p{Cc},;"']|^#/gu, "_") || ".";
  return isFormula(text) ? `_${text}` : text;
}

/** A negative number or clock time is none. */
function isFormula(cell: string): boolean {
  return /^[=+@-]./.test(cell) && (parseNumber(cell) ?? clockHours(cell)) === undefined;
}

/** A spreadsheet splits a comment into cells like any other line. */
function plainComment(text: string): string {
  return text
    .replace(/[^\P{Cc}\t]/gu, "_")
    .replace(/(?<=[,;\t])([ "]*)([=+@-][^,;\t]*)/g, (whole, lead: string, cell: string) =>
      isFormula(cell) ? `${lead}_${cell}` : whole,
    );
}

function readsBack({ text, layout }: WrittenData, columns: readonly Column[]): boolean {
  const dataset = readDataset({ file: layout.path, text }, layout, { dosing: false });
  return columns.every(({ name, values }) => {
    const read = findColumn(dataset, name);
    return read?.length === values.length && read.every((value, record) => value === values[record]);
  });
}
