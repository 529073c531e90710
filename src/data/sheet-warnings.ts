import { isNotAvailable, isNull } from "./cells.ts";
import { comparesText, itemPosition, passesFilters } from "./filters.ts";
import { parseNumber } from "./fortran-number.ts";
import type { DataLayout } from "./layout.ts";
import type { Row, Sheet } from "./rows.ts";
import { describeShift } from "./shifted-columns.ts";

export interface Reading {
  readonly file: string;
  readonly foreignEncoding?: string | undefined;
  readonly sheet: Sheet;
  readonly layout: DataLayout;
  readonly kept: readonly Row[];
  readonly observations: readonly Row[];
}

type Finding = readonly [row: Row | undefined, message: string];

/** One warning for each kind of doubt, at the first line that raises it. */
export function sheetWarnings(reading: Reading): string[] {
  return [...leniencies(reading), ...surprises(reading), ...textFilterMisses(reading)].flatMap(
    ([row, message]) => (row ? [`${reading.file}, line ${row.line}: ${message}`] : []),
  );
}

/** What is read here though NONMEM would stop, or invent a record. */
function leniencies({ file, foreignEncoding, sheet, layout, kept }: Reading): Finding[] {
  const hasNotAvailable = ({ cells }: Row): boolean =>
    layout.items.some((item, position) => !item.drop && isNotAvailable(cells[position] ?? ""));
  const findings: Finding[] = [
    [
      sheet.rows.find((row) => row.kind === "heading" && passesFilters(row, layout, file)),
      "Skipped as a header, though IGNORE in $DATA does not cover it.",
    ],
    [sheet.hadRowNames ? kept[0] : undefined, "The first column is skipped as R's row names."],
    [foreignEncoding ? sheet.rows[0] : undefined, `The file is saved with ${foreignEncoding}.`],
    [sheet.rows.find((row) => row.kind === "empty"), "Empty rows are skipped."],
    [
      sheet.separators === "delimiters" ? kept[0] : undefined,
      "Blanks inside cells are read as part of them.",
    ],
    [
      sheet.separators === "semicolons" ? kept[0] : undefined,
      "Semicolons are read as separators, commas as decimal marks.",
    ],
    [[sheet.header, ...kept].find((row) => row?.quoted), "Quotes around cells are removed."],
    [kept.find(hasNotAvailable), `NA is read as a null, which counts as ${layout.nullValue ?? 0}.`],
  ];
  return findings.map(([row, message]) => [row, `${message} NONMEM needs the exported copy of this file.`]);
}

/** What is read as NONMEM reads it, but is seldom what the author meant. */
function surprises({ sheet, layout, kept, observations }: Reading): Finding[] {
  const { items } = layout;
  const lastRead = items.findLastIndex((item) => !item.drop);
  const dv = itemPosition(items, "DV");
  const width = sheet.header?.cells.length ?? Number.POSITIVE_INFINITY;
  const shift = describeShift(sheet.header?.cells ?? [], items);
  return [
    [
      shift && width === kept[0]?.cells.length ? sheet.header : undefined,
      `${shift} Columns are read by position, as $INPUT lists them.`,
    ],
    [
      kept.find((row) => row.cells.length <= lastRead),
      `The row has fewer cells than the ${items.length} items of $INPUT. The rest are read as nulls.`,
    ],
    [
      kept.find((row) => row.brokenAt === undefined && row.cells.slice(width).some(Boolean)),
      `The row has more cells than the header's ${width}. Check it for a comma inside a value.`,
    ],
    [
      kept.find((row) => (row.brokenAt ?? lastRead) < lastRead),
      "A blank inside a cell splits it in two, as in NONMEM, and shifts the columns after it.",
    ],
    [
      observations.find((row) => isNull(row.cells[dv] ?? "")),
      `An observation without a DV is fitted as ${layout.nullValue ?? 0}, as in NONMEM. Set MDV to 1 to leave it out.`,
    ],
  ];
}

function textFilterMisses({ sheet, layout }: Reading): Finding[] {
  return [...layout.ignore, ...layout.accept].filter(comparesText).map(({ column, value }) => {
    const position = itemPosition(layout.items, column);
    const wanted = parseNumber(value);
    const row = sheet.rows.find(({ kind, cells }) => {
      const cell = cells[position] ?? "";
      return kind === "data" && wanted !== undefined && cell !== value && parseNumber(cell) === wanted;
    });
    return [
      row,
      `The filter on ${column} compares text, so ${row?.cells[position]} differs from ${value}. Use .EQN. or .NEN. to compare numbers.`,
    ];
  });
}
