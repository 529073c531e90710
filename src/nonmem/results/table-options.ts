import type { Sampling } from "../../engine/diagnostics/simulated-residuals.ts";
import type { Table } from "../../model/steps.ts";
import { unquote } from "../options.ts";
import { type NumberFormat, readNumberFormat, scientific } from "./number-format.ts";

export interface TableOptions extends Sampling {
  /** The options without a value that are present. */
  readonly flags: ReadonlySet<string>;
  /** Records on which any of these items is not zero are left out. */
  readonly excludeBy: readonly string[];
  readonly delimiter: string;
  readonly isPadded: boolean;
  readonly format: NumberFormat;
  readonly idFormat?: NumberFormat;
}

const flagNames = /^(?:NO(?:HEADER|TITLE|LABEL|APPEND)|ONEHEADER\w*|(?:FIRST|LAST|FIRSTLAST)ONLY|OMITTED)$/;
/** Defaults, and what steers only NONMEM's listing, processes or random numbers. */
const withoutEffect =
  /^(?:(?:NO)?(?:PRINT|FORWARD)|APPEND|(?:UN)?CONDITIONAL|(?:PARAFILE|RANMETHOD|NOSUB)=.*|(?:CLOCKSEED|VARCALC|NPDTYPE|INTERPTYPE)=0)$/;
const mostSamples = 100_000;

export const defaultOptions: TableOptions = {
  flags: new Set(),
  excludeBy: [],
  delimiter: " ",
  isPadded: true,
  format: { width: 11, write: (value) => scientific(value, 4).padStart(11) },
  samples: 300,
  seed: 11456,
};

/** The format and the sampling carry over from the table before. */
export function readTableOptions(
  { options }: Table,
  before: TableOptions,
  ignore: (option: string) => void,
): TableOptions {
  const flags = new Set(options.filter((option) => flagNames.test(option)));
  let result: TableOptions = { ...before, flags, excludeBy: [] };
  for (const option of options) {
    if (flags.has(option) || withoutEffect.test(option)) continue;
    const setting = readSetting(option);
    if (!setting) ignore(option);
    result = { ...result, ...setting };
  }
  return result;
}

function readSetting(option: string): Partial<TableOptions> | undefined {
  const [, name, rest = ""] = /^(\w+)[= ](.*)$/.exec(option) ?? [];
  const value = unquote(rest);
  const count = /^\d{1,15}$/.test(value) ? Number(value) : undefined;
  if (name === "EXCLUDE_BY") return { excludeBy: value.split(" ") };
  if (name === "SEED" && count !== undefined) return { seed: count };
  if (name === "ESAMPLE" && count !== undefined && count > 1 && count <= mostSamples)
    return { samples: count };
  if (name === "IDFORMAT") {
    const idFormat = readNumberFormat(value) ?? readNumberFormat(value.slice(1));
    return idFormat && { idFormat };
  }
  if (name !== "FORMAT") return undefined;
  const letter = value.charAt(0).toLowerCase();
  const delimiter = { s: " ", t: "\t", c: ",", q: ",", ",": ",", "|": "|" }[letter];
  const format = readNumberFormat(value.slice(1));
  return delimiter && format ? { delimiter, format, isPadded: !"cq".includes(letter) } : undefined;
}
