import { isNotAvailable, isNull, type Separators, splitCells } from "./cells.ts";
import { eventLabels, plainName, synonyms } from "./column-names.ts";
import { parseNumber } from "./fortran-number.ts";
import { InputError } from "./input-error.ts";
import { joinQuotedLines } from "./quoted-lines.ts";
import { type Row, splitLines, type TextFile, withDecimalPoints } from "./rows.ts";

/** A file whose header alone says what its columns are. */
export interface HeadedTable {
  readonly file: string;
  readonly lines: readonly string[];
  readonly headerLine: number;
  readonly headings: readonly string[];
  /** The records, each with one cell for each heading. */
  readonly rows: readonly Row[];
}

/** A number as anyone writes it. To Fortran, the identifier `101-2` would be one too. */
export function plainNumber(cell: string): number | undefined {
  const text = cell.replace(/^\u2212/, "-");
  return /^[+-]?[\d.]+(?:[ED][+-]?\d+)?$/i.test(text) ? parseNumber(text) : undefined;
}

/** A spreadsheet's error, such as #N/A or #REF!, starts a record and no comment. */
const comment = /^\s*"?#(?!N\/A|(?:DIV\/0|NULL|NUM|REF|VALUE|SPILL|CALC)!|NAME\?)/;

const isNumeric = (cell: string): boolean => plainNumber(cell.replace(",", ".")) !== undefined;

/** Finds the header and the records among titles, units, comments and empty rows. */
export function readHeadedTable({ file, text }: TextFile, warn: (message: string) => void): HeadedTable {
  const joins: string[] = [];
  const lines = joinQuotedLines(splitLines({ file, text }), (first, last) =>
    joins.push(`${first} to ${last}`),
  );
  if (joins[0]) {
    warn(
      `${file}, lines ${joins[0]}: Lines within a quoted cell are read as one row, in ${joins.length} of the rows.`,
    );
  }
  const headerLine = findHeader(lines, file) + 1;
  const header = splitHeader(lines[headerLine - 1] ?? "");
  const { separators } = header;
  const candidates = lines.flatMap((line, index): Row[] => {
    if (index < headerLine || comment.test(line)) return [];
    return [{ ...splitCells(line.trimEnd(), separators), kind: "data", line: index + 1, text: line }];
  });
  const filled = candidates.filter(
    ({ cells }) => !cells.every((cell) => isNull(cell) || isNotAvailable(cell)),
  );
  const isRecord = ({ cells }: Row): boolean => cells.some(isNumeric);
  const marksComments = plainName(header.cells[0] ?? "") === "C";
  const isMarked = ({ cells }: Row): boolean => marksComments && /^C/i.test(cells[0] ?? "");
  const records = filled.filter((row) => isRecord(row) && !isMarked(row));
  const [first] = records;
  if (!first)
    throw new InputError("The file has no records.", { file, remedy: "Check that it is the right one." });
  const skipped = filled.filter((row) => (isRecord(row) ? isMarked(row) : row.line > first.line));
  if (skipped[0]) {
    warn(
      `${file}, line ${skipped[0].line}: Rows that are marked C or hold no number are skipped, ${skipped.length} in all.`,
    );
  }

  const longer = records.find(({ cells }) => cells.length > header.cells.length && !cells.at(-1));
  if (
    longer &&
    separators === "delimiters" &&
    records.some(({ cells }) => cells.length < longer.cells.length)
  ) {
    warn(
      `${file}, line ${longer.line}: The row has more cells than others. Check it for a comma inside a value.`,
    );
  }

  // R's write.table gives the row names no heading.
  const hasRowNames = records.every(({ cells }) => cells.length === header.cells.length + 1 && cells.at(-1));
  const headings = hasRowNames && isDistinct(records) ? ["", ...header.cells] : header.cells;
  const rows = (separators === "semicolons" ? withDecimalPoints(records, file) : records).map((row) => {
    const { cells, line } = row;
    const isShort = separators === "nm-tran" && cells.length < headings.length;
    if (isShort || cells.slice(headings.length).some(Boolean)) {
      throw new InputError(`The row has ${cells.length} cells, but the header has ${headings.length}.`, {
        file,
        line,
        remedy: isShort
          ? 'Write "." for a missing value.'
          : "Name every column. Write numbers with a decimal point, and put text that has a separator in quotes.",
      });
    }
    return { ...row, cells: headings.map((_, position) => cells[position] ?? "") };
  });
  return { file, lines, headerLine, headings, rows };
}

function isDistinct(rows: readonly Row[]): boolean {
  return new Set(rows.map(({ cells }) => cells[0])).size === rows.length;
}

function splitHeader(line: string): { cells: readonly string[]; separators: Separators } {
  const count = (separators: Separators): number => splitCells(line, separators).cells.length;
  let separators: Separators = /[,\t]/.test(line) ? "delimiters" : "nm-tran";
  if (count("semicolons") > Math.max(2, count("delimiters"))) separators = "semicolons";
  // Between tabs, a comma belongs to its cell, and splitting there would shift the row.
  else if (line.includes("\t") && count("tabs") === count("delimiters")) separators = "tabs";
  // A header is often commented out for NONMEM.
  const bare = line
    .replace(/^\s*[#@]\s*/, "")
    .replace(["delimiters", "tabs"].includes(separators) ? /^C +(?=\w)/ : /^$/, "");
  return { cells: splitCells(bare.trimEnd(), separators).cells, separators };
}

/** Of the lines above the first record, the one with the most known names, and then the widest. */
function findHeader(lines: readonly string[], file: string): number {
  const known = Object.values(synonyms).flat();
  let best = { index: -1, score: 0 };
  for (const [index, line] of lines.entries()) {
    const cells = splitHeader(line).cells.filter(Boolean);
    const numbers = cells.filter(isNumeric).length;
    if (numbers >= 3 && numbers >= cells.length / 3 && !/^\s*#/.test(line)) break;
    const names = cells.map(plainName);
    const matches = names.filter((name) => eventLabels.includes(name) || known.some((one) => one.test(name)));
    const score = matches.length + cells.length / 1000;
    if (numbers === 0 && cells.length > 1 && score >= best.score) best = { index, score };
  }
  if (best.index >= 0) return best.index;
  throw new InputError("The file has no header that names its columns.", {
    file,
    remedy:
      "Start it with a line such as ID,TIME,AMT,DV. Separate the columns by commas, semicolons, tabs or blanks.",
  });
}
