import { parseNumber } from "../data/fortran-number.ts";
import { InputError } from "../data/input-error.ts";
import type { TextFile } from "../data/rows.ts";
import { tabulate } from "../engine/tabulate.ts";
import { number, symbol } from "../model/expression.ts";
import { eventsOf, type InitialEtas, type Model } from "../model/model.ts";
import { randomVariables } from "../model/parameters.ts";
import { assignments } from "../model/statement.ts";
import { optionName, readOptions, unquote, unsupportedOption, wholeNumber } from "./options.ts";
import { readPhiTable } from "./read-phi-table.ts";
import type { ControlRecord } from "./records.ts";

type Warn = ((message: string) => void) | undefined;

interface Starts {
  /** One row for each individual, or one for all. Undefined where the file lacks the individual. */
  readonly rows: readonly (readonly number[] | undefined)[];
  /** Whether the values are MU + ETA. */
  readonly arePhis: boolean;
}

/** Reads `$ETAS` or `$PHIS`. An eta without a value starts at 0. */
export function readInitialEtas(
  records: readonly ControlRecord[],
  model: Model,
  readFile: (path: string, record: ControlRecord) => TextFile,
  warn: Warn,
): InitialEtas | undefined {
  const [record, second] = records.filter(({ name }) => name === "ETAS" || name === "PHIS");
  if (!record) return undefined;
  const fail = (problem: string, remedy: string, { place } = record): never => {
    throw new InputError(problem, { ...place, remedy });
  };
  if (second)
    fail(`$${second.name} gives the etas a second set of starting values.`, "Keep one record.", second);
  const { values, path, table } = readSource(record);
  if ((path === undefined) === (values.length === 0)) {
    fail(
      `$${record.name} needs either values or a file.`,
      `Write $${record.name} 0.1 -0.2, or FILE=run1.phi.`,
    );
  }
  const { rows, arePhis } =
    path === undefined
      ? { rows: [values], arePhis: record.name === "PHIS" }
      : matchIndividuals(readFile(path, record), table, model, warn);
  const etas = randomVariables(model.omega);
  const given = Math.max(...new Set(rows.map((row) => row?.length ?? 0)));
  if (given > etas.length) {
    fail(
      `$${record.name} gives ${given} etas, but $OMEGA has ${etas.length}.`,
      "Give no more than the model has.",
    );
  }
  const starts = arePhis ? withoutMus(rows, model) : rows;
  return {
    individuals: starts.map((row) => Object.fromEntries(etas.map((eta, at) => [eta, row?.[at] ?? 0]))),
  };
}

function readSource(record: ControlRecord): { values: number[]; path: string | undefined; table: number } {
  const values: number[] = [];
  let path: string | undefined;
  let table = 1;
  for (const option of readOptions(record)) {
    const value = parseNumber(option.text);
    const name =
      value === undefined && optionName(option, ["FILE", "FORMAT DELIM", "TBLN", "ITERATION"], record.name);
    if (value !== undefined) values.push(value);
    else if (name === "FILE") path = option.value && unquote(option.value);
    else if (name === "TBLN") table = wholeNumber(option);
    else if (name === "ITERATION") throw unsupportedOption(option, record.name, "Use the run's .phi file.");
  }
  return { values, path, table };
}

/** By ID, as NONMEM does. Individuals that share an ID take its rows in turn. */
function matchIndividuals(source: TextFile, table: number, model: Model, warn: Warn): Starts {
  const { subjects, arePhis } = readPhiTable(source, table);
  const waiting = new Map<number, (readonly number[])[]>();
  for (const { id, values } of subjects) waiting.set(id, [...(waiting.get(id) ?? []), values]);
  const { individuals } = eventsOf(model);
  const rows = individuals.map(({ id }) => waiting.get(id)?.shift());
  const missing = individuals.filter((_, at) => !rows[at]);
  if (missing.length === individuals.length) {
    throw new InputError("None of its IDs is in the data.", {
      file: source.file,
      remedy: "Is this the right file?",
    });
  }
  if (missing[0]) {
    warn?.(
      `${source.file} lacks ${missing.length} of the individuals, first ID ${missing[0].id}. Their etas start at 0.`,
    );
  }
  return { rows, arePhis };
}

/** Each MU is taken at the initial estimates, on the individual's first record. */
function withoutMus(rows: Starts["rows"], model: Model): Starts["rows"] {
  const assigned = new Set(assignments([...model.pk, ...model.error]).map(({ target }) => target));
  const mus = randomVariables(model.omega).map((_, at) =>
    assigned.has(`MU_${at + 1}`) ? symbol(`MU_${at + 1}`) : number(0),
  );
  const columns = tabulate(model, mus, { keepGoing: true });
  return eventsOf(model).individuals.map(({ start }, index) =>
    rows[rows.length === 1 ? 0 : index]?.map((phi, at) => phi - (columns[at]?.[start] ?? 0) || 0),
  );
}
