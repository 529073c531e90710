import { isNotAvailable, isNull } from "./cells.ts";
import { type Column, createDataset, type Dataset } from "./dataset.ts";
import { isDateLabel } from "./dates.ts";
import { readEvents } from "./events.ts";
import { passesFilters } from "./filters.ts";
import { parseNumber } from "./fortran-number.ts";
import { InputError } from "./input-error.ts";
import type { DataLayout } from "./layout.ts";
import { belowLimit } from "./read-columns.ts";
import { type Row, readSheet, type TextFile } from "./rows.ts";
import { sheetWarnings } from "./sheet-warnings.ts";
import { translateColumn, translatedPositions } from "./translate-times.ts";

export interface ReadOptions {
  /** Whether the model has compartments, and so doses. */
  readonly dosing: boolean;
  readonly warn?: ((message: string) => void) | undefined;
}

/** Turns a file into records as NM-TRAN would under this layout. */
export function readDataset(source: TextFile, layout: DataLayout, { dosing, warn }: ReadOptions): Dataset {
  const { file } = source;
  const sheet = readSheet(source, layout);
  refuseNullRecords(sheet.rows, layout, file);
  // A heading that a filter removes is a record to NONMEM, and counts towards RECORDS=n.
  const kept = sheet.rows
    .filter((row) => row.kind === "data" || (row.kind === "heading" && !passesFilters(row, layout, file)))
    .slice(0, layout.recordLimit)
    .filter((row) => passesFilters(row, layout, file));
  if (kept.length === 0) throw noRecords(sheet.rows, layout, file);

  const nullValue = parseNumber(layout.nullValue ?? "0") ?? 0;
  const numberAt = (row: Row, position: number): number => {
    const cell = row.cells[position] ?? "";
    const value = isNull(cell) || isNotAvailable(cell) ? nullValue : parseNumber(cell);
    if (value !== undefined) return value;
    throw notANumber(row, position, layout.items[position]?.name ?? "", sheet.header, file);
  };
  refuseMissingValues(kept, ["ID", "TIME"], layout, file);
  const times = { file, rows: kept, layout, warn };
  const translated = translatedPositions(times);
  const columns = layout.items.flatMap(({ name, synonym, drop }, position): Column[] => {
    if (drop || name === undefined) return [];
    const values = translated.includes(position)
      ? translateColumn(times, position, numberAt)
      : Float64Array.from(kept, (row) => numberAt(row, position));
    return [{ name, ...(synonym !== undefined && { synonym }), values }];
  });
  const dataset = createDataset(columns, {
    file,
    text: source.text,
    lines: Int32Array.from(kept, (row) => row.line),
  });

  const { observed } = readEvents(dataset, { dosing });
  const observations = kept.filter((_, record) => observed[record]);
  refuseMissingValues(observations, ["DV"], layout, file);
  if (warn)
    for (const message of sheetWarnings({ ...source, sheet, layout, kept, observations })) warn(message);
  return dataset;
}

function refuseNullRecords(rows: readonly Row[], layout: DataLayout, file: string): void {
  const blank = rows.find((row) => row.text.trim() === "");
  if (!blank || !layout.otherOptions.includes("BLANKOK")) return;
  throw new InputError("BLANKOK would turn this blank line into a record of zeros, which is not supported.", {
    file,
    line: blank.line,
    remedy: "Remove the line, or BLANKOK from $DATA.",
  });
}

/** Elsewhere NA can stand for a null, but a zero here would be fitted as if it were true. */
function refuseMissingValues(rows: readonly Row[], names: string[], layout: DataLayout, file: string): void {
  for (const name of names) {
    const position = layout.items.findIndex((item) => item.name === name && !item.drop);
    const row = rows.find(({ cells }) => isNotAvailable(cells[position] ?? ""));
    if (!row) continue;
    const cell = row.cells[position];
    throw new InputError(`${name} is ${cell} on a record that needs it.`, {
      file,
      line: row.line,
      remedy: `Fill it in${name === "DV" ? ", set MDV to 1," : ""} or remove the row.`,
    });
  }
}

function noRecords(rows: readonly Row[], layout: DataLayout, file: string): InputError {
  if (rows.some((row) => row.kind === "data")) {
    return new InputError("The filters in $DATA leave no records.", {
      file,
      remedy:
        "Check IGNORE and ACCEPT. Note that .EQ. and .NE. compare text; .EQN. and .NEN. compare numbers.",
    });
  }
  const skipped = rows.filter((row) => row.kind === "comment").length > 1;
  return new InputError("The file has no records.", {
    file,
    remedy: skipped
      ? `IGNORE=${layout.commentCharacter ?? "#"} skips every line by its first character. Put a numeric column first.`
      : "Check that $DATA names the right file.",
  });
}

function notANumber(
  row: Row,
  position: number,
  name: string,
  header: Row | undefined,
  file: string,
): InputError {
  const cell = row.cells[position] ?? "";
  const place = { file, line: row.line };
  const essential = ["ID", "TIME", "DV", "AMT"].includes(name);
  let remedy = `Correct the cell${essential ? "" : `, or skip the column with ${name}=DROP in $INPUT`}. A null is written ".".`;
  if (header?.cells.some((label, at) => at !== position && label.toUpperCase() === name)) {
    remedy = `The header has ${name} in another place. $INPUT must list the columns in the file's order.`;
  }
  if (/^[+-]?[\d.]+[,\s']\d/.test(cell)) remedy = "Use a decimal point and no thousands separator.";
  if (isDateLabel(name)) remedy = `Write ${name}=DROP in $INPUT. The dates still count towards TIME.`;
  if (name === "DV" && belowLimit.test(cell)) {
    remedy = "Write 0 there, flag it in a column BLQ, and give --lloq-method (docs/blq.md).";
  }
  if ((row.brokenAt ?? position) < position) {
    remedy = `A blank ends a cell, so the one after "${row.cells[row.brokenAt ?? 0]}" shifts the row. Remove it.`;
  }
  const shown = JSON.stringify(cell.slice(0, 40));
  return new InputError(`${name} (column ${position + 1}) is ${shown}, which is not a number.`, {
    ...place,
    remedy,
  });
}
