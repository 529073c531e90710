import { isNotAvailable, isNull } from "./cells.ts";
import { eventLabels } from "./column-names.ts";
import { type HeadedTable, plainNumber } from "./headed-table.ts";
import { InputError } from "./input-error.ts";

export interface ColumnReading {
  /** NaN where a cell is missing. Absent when the column cannot be used. */
  readonly values?: Float64Array;
  /** The values are codes for the file's text. */
  readonly isCoded?: boolean;
  readonly note?: string;
}

const mostLevels = 10;
export const belowLimit = /^(?:<.*|B(?:LQ|QL|LOQ|LLOQ|LD)|L?LOQ|N[DQRS])$/i;
const intravenous = /^(?:I\.?V\.?|INTRAVENOUS|INFUSION|BOLUS)(?![A-Z])/i;
const extravascular =
  /^(?:P\.?O\.?|ORAL|S\.?C\.?|SUBCUTANEOUS|I\.?M\.?|INTRAMUSCULAR|EV|EXTRAVASCULAR)(?![A-Z])/i;

/** Turns one column of a table into numbers, in the way that its label calls for. */
export function readColumn(table: HeadedTable, position: number, name: string, token: string): ColumnReading {
  const cells = table.rows.map((row) => row.cells[position] ?? "");
  // A time may be negative, and -99 may number a subject.
  const mark = name === "TIME" || name === "ID" ? undefined : plainNumber(token);
  const isMissing = (cell: string): boolean =>
    isNull(cell) ||
    isNotAvailable(cell) ||
    /^(?:-|NULL)$/i.test(cell) ||
    (plainNumber(token) === undefined ? cell === token : mark !== undefined && plainNumber(cell) === mark);
  const values = Float64Array.from(cells, (cell) =>
    isMissing(cell) ? Number.NaN : (plainNumber(cell) ?? Number.NaN),
  );
  const texts = [...cells.keys()].filter((at) => Number.isNaN(values[at]) && !isMissing(cells[at] ?? ""));
  const fail = (at: number, problem: string, remedy: string): never => {
    throw new InputError(problem, { file: table.file, line: table.rows[at]?.line ?? 0, remedy });
  };
  const refuse = (at: number): never => {
    const cell = cells[at] ?? "";
    return fail(
      at,
      `${name} is ${JSON.stringify(cell.slice(0, 40))}, which is not a number.`,
      remedyFor(name, cell),
    );
  };
  const coded = (code: (cell: string) => number, note: string): ColumnReading => ({
    values: Float64Array.from(cells, (cell) => (isMissing(cell) ? Number.NaN : code(cell))),
    isCoded: true,
    note,
  });

  const gap = name === "ID" || name === "TIME" ? cells.findIndex(isMissing) : -1;
  if (gap >= 0) fail(gap, `${name} is missing.`, "Fill it in, or remove the row.");
  const [first] = texts;
  if (first === undefined) return { values };
  if (name === "ID") {
    // One row of text among numbered subjects is a total or a footnote.
    if (texts.length === 1 && cells.length > 2) refuse(first);
    const numbers = new Map([...new Set(cells)].map((cell, index) => [cell, index + 1]));
    return coded(
      (cell) => numbers.get(cell) ?? 0,
      "ID is text, so the subjects are numbered from 1 in the file's order.",
    );
  }
  if (eventLabels.includes(name)) {
    const bad = texts.find((at) => name !== "DV" || !belowLimit.test(cells[at] ?? ""));
    return bad === undefined ? { values } : refuse(bad);
  }

  const given = cells.filter((cell) => !isMissing(cell));
  if (given.every((cell) => /^[+-]?\d[\d,'\s]*(?:\.\d*)?$/.test(cell))) refuse(first);
  if (
    /^(?:ROUTE?|ADM|ADMID)$/.test(name) &&
    given.every((cell) => intravenous.test(cell) || extravascular.test(cell))
  ) {
    return coded(
      (cell) => (intravenous.test(cell) ? 2 : 1),
      `${name} is coded 1 for extravascular and 2 for intravenous.`,
    );
  }
  if (texts.length < given.length / 2) {
    const where = `${JSON.stringify(cells[first]?.slice(0, 40))} on line ${table.rows[first]?.line}`;
    return {
      values,
      note: `Text among the numbers of ${name} counts as missing: ${texts.length} of its cells, first ${where}.`,
    };
  }
  const levels = [...new Set(given.map((cell) => cell.toUpperCase()))].sort();
  if (levels.length > mostLevels)
    return { note: `${name} is left out: it is text with ${levels.length} different values.` };
  const key = levels
    .map((level, index) => `${index + 1} for ${JSON.stringify(level.slice(0, 40))}`)
    .join(", ");
  return coded((cell) => levels.indexOf(cell.toUpperCase()) + 1, `${name} is text, and is coded ${key}.`);
}

function remedyFor(name: string, cell: string): string {
  if (name === "TIME" && /\d[:/-]\d/.test(cell)) {
    return "Give TIME as hours or as hh:mm, and any date in a column DATE.";
  }
  if (/^[+-]?[\d.]+[,\s']\d/.test(cell)) return "Use a decimal point and no thousands separator.";
  return 'Correct the cell. A missing value is written "." or NA.';
}
