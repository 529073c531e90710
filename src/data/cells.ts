export interface SplitRow {
  /** Without quotes or surrounding blanks. */
  readonly cells: readonly string[];
  readonly quoted: boolean;
  /** The first cell that a blank ended, in a row that otherwise uses commas or tabs. */
  readonly brokenAt?: number;
}

const blank = "[^\\S\\t]";
const cellPattern = (unquoted: string, separators: string): RegExp =>
  new RegExp(
    `${blank}*(?:"((?:[^"]|"")*)"(?=[\\s${separators}]|$)|(${unquoted}))${blank}*([${separators}])?`,
    "y",
  );

// Beside commas or tabs, a non-breaking space inside a cell groups digits, and must not end the cell.
const delimitedCell = cellPattern("[^ ,\\t]*", ",\\t");
const spacedCell = cellPattern("\\S*", ",\\t");
const wholeCell = cellPattern("[^,\\t]*", ",\\t");
const tabbedCell = cellPattern("[^\\t]*", "\\t");
const semicolonCell = cellPattern("[^;]*", ";");

/** NM-TRAN splits at commas, tabs and runs of blanks. "delimiters" leaves out the blanks. */
export type Separators = "nm-tran" | "delimiters" | "tabs" | "semicolons";

export function splitCells(text: string, separators: Separators): SplitRow {
  const delimited = /[,\t]/.test(text);
  const patterns = {
    "nm-tran": delimited ? delimitedCell : spacedCell,
    delimiters: wholeCell,
    tabs: tabbedCell,
    semicolons: semicolonCell,
  };
  const pattern = patterns[separators];
  const cells: string[] = [];
  let quoted = false;
  let brokenAt: number | undefined;
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const [, inQuotes, bare = "", separator] = match;
    quoted ||= inQuotes !== undefined;
    cells.push((inQuotes?.replaceAll('""', '"') ?? bare).trim());
    if (separator) continue;
    if (pattern.lastIndex >= text.length) break;
    if (delimited) brokenAt ??= cells.length - 1;
  }
  return { cells, quoted, ...(brokenAt !== undefined && { brokenAt }) };
}

export function isNull(cell: string): boolean {
  return cell === "" || cell === ".";
}

/** How R and spreadsheets write a missing value. NONMEM stops at these. */
export function isNotAvailable(cell: string): boolean {
  return /^(?:NA|NAN|#?N\/A)$/i.test(cell);
}
