import { recordPlace } from "./check-records.ts";
import { type Column, type Dataset, describeRecord, findColumn } from "./dataset.ts";
import type { Events } from "./events.ts";
import { InputError } from "./input-error.ts";

export const flagNames: readonly string[] = ["BLQ", "BQL", "BLOQ", "CENS"];
const limitNames: readonly string[] = ["LLOQ", "LOQ"];

/** What says, beside the dataset's columns, that an observation is below the limit of quantification. */
export interface CensoringClues {
  readonly limit?: number | undefined;
  /** The records whose DV was text such as `<0.05`, each with the limit that it stated, or NaN. */
  readonly cells?: ReadonlyMap<number, number> | undefined;
  readonly missingValue: number;
}

export interface CensoredRecords {
  /** Observations, ascending. */
  readonly records: readonly number[];
  /** For every record; NaN where it is not known. */
  readonly limits: Float64Array;
  /** How they were found, as a phrase: "flagged in BLQ". */
  readonly rule: string;
}

export function censoringColumns({ columns }: Dataset): { flag?: Column; limit?: Column } {
  const first = (names: readonly string[]): Column | undefined =>
    names.flatMap((wanted) => columns.find(({ name }) => name === wanted) ?? [])[0];
  return { flag: first(flagNames), limit: first(limitNames) };
}

/** Undefined when nothing tells. A flag decides, unless a given limit overrules a column of limits. */
export function findCensored(
  dataset: Dataset,
  { observed, evid }: Events,
  { limit, cells = new Map(), missingValue }: CensoringClues,
  warn: (message: string) => void,
): CensoredRecords | undefined {
  const { flag, limit: column } = censoringColumns(dataset);
  if (!flag && !column && limit === undefined && cells.size === 0) return undefined;
  const dv = findColumn(dataset, "DV") ?? new Float64Array(dataset.length);
  const all = [...observed.keys()];
  const isFlagged = (record: number): boolean => (flag?.values[record] ?? 0) > 0;
  const odd = all.find(
    (at) => observed[at] && (flag?.values[at] ?? 0) < 0 && flag?.values[at] !== missingValue,
  );
  if (odd !== undefined) {
    throw new InputError(`${flag?.name} is ${flag?.values[odd]}, and only a lower limit is supported.`, {
      ...recordPlace(dataset, odd),
      remedy: "Write 1 below the limit of quantification, and 0 otherwise.",
    });
  }

  const limits = dv.map((value, record) => {
    const stated = cells.get(record) ?? Number.NaN;
    if (limit !== undefined) return stated > limit ? stated : limit;
    const listed = column?.values[record] ?? missingValue;
    if (stated > 0) return stated;
    // An empty cell reads as 0.
    if (listed !== missingValue && listed !== 0) return listed;
    // With CENS, the convention is that a censored DV holds its limit.
    return flag?.name === "CENS" && isFlagged(record) && value !== 0 ? value : Number.NaN;
  });
  const byFlag = flag !== undefined && (limit === undefined || !column);
  const isBelow = (record: number): boolean =>
    cells.has(record) || (byFlag ? isFlagged(record) : (dv[record] ?? 0) < (limits[record] ?? 0));

  const caution = (records: readonly number[], what: string): void => {
    const [first] = records;
    if (first !== undefined)
      warn(`${what}: ${records.length} in all, the first at ${describeRecord(dataset, first)}.`);
  };
  caution(
    all.filter((at) => observed[at] && isFlagged(at) && !isBelow(at)),
    `With a column ${column?.name}, --lloq-limit alone decides, so some observations that ${flag?.name} flags count as measured`,
  );
  caution(
    all.filter((at) => observed[at] && !isBelow(at) && (dv[at] ?? 0) < (limits[at] ?? 0)),
    `Observations below the limit that ${flag?.name} does not flag count as measured`,
  );
  const isSample = (record: number): boolean => evid[record] === 0 || evid[record] === 2;
  caution(
    all.filter((at) => !observed[at] && isSample(at) && (isFlagged(at) || cells.has(at))),
    "Samples below the limit stay out of the fit where MDV or EVID is not 0",
  );
  const threshold = limit ?? column?.name;
  const rules = [
    ...(byFlag ? [`flagged in ${flag.name}`] : threshold === undefined ? [] : [`with DV below ${threshold}`]),
    ...(cells.size > 0 ? ["marked so in DV"] : []),
  ];
  return { records: all.filter((at) => observed[at] && isBelow(at)), limits, rule: rules.join(" or ") };
}
