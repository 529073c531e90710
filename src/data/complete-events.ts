import { recordPlace } from "./check-records.ts";
import { infusionTimeName } from "./column-names.ts";
import { type Dataset, describeRecord, findColumn, setColumn } from "./dataset.ts";
import { isDose, readEvents } from "./events.ts";
import { InputError } from "./input-error.ts";

interface Completion {
  readonly dataset: Dataset;
  readonly note?: string;
}

/**
 * Writes into AMT, RATE and MDV what a bare dataset says in other ways. Missing cells come as NaN.
 * `untreated` has the text of each DV that is below the limit of quantification, if no method is given.
 */
export function completeEvents(
  given: Dataset,
  untreated: ReadonlyMap<number, string>,
  warn: (message: string) => void,
): Pick<Dataset, "columns"> & { notes: string[] } {
  let dataset = withKnownEvents(given);
  const notes: string[] = [];
  const unmeasured = (each: Dataset): Completion => withoutUnmeasured(each, untreated);
  for (const step of [amountsOnDoses, ratesFromDurations, unmeasured]) {
    const { dataset: next, note } = step(dataset);
    dataset = next;
    if (note) notes.push(note);
  }
  const { evid } = readEvents(dataset, { dosing: true });
  const mdv = findColumn(given, "MDV");
  const lost =
    findColumn(dataset, "DV")?.findIndex((dv, at) => dv > 0 && isDose(evid[at]) && !mdv?.[at]) ?? -1;
  if (lost >= 0) {
    warn(
      `${describeRecord(dataset, lost)}: A DV on a dose record is not fitted. Give a sample a row of its own.`,
    );
  }
  return { columns: dataset.columns, notes };
}

/** An empty EVID or MDV is a null, as in NONMEM. */
function withKnownEvents(dataset: Dataset): Dataset {
  return ["EVID", "MDV"].reduce((result, name) => {
    const values = findColumn(result, name)?.map((value) => value || 0);
    return values ? setColumn(result, name, values) : result;
  }, dataset);
}

/** A column such as DOSE often repeats the amount on every row. Then only EVID says when it was given. */
function amountsOnDoses(dataset: Dataset): Completion {
  const { synonym = "AMT", values = new Float64Array() } =
    dataset.columns.find(({ name }) => name === "AMT") ?? {};
  const evid = findColumn(dataset, "EVID");
  if (!values.every((amount) => amount > 0) || evid?.every(isDose)) return { dataset };
  if (!evid) {
    throw new InputError(`${synonym} has an amount on every row, so it does not say when doses were given.`, {
      ...recordPlace(dataset, 0),
      remedy: "Give each dose a row of its own, with its amount in a column AMT that is 0 on the other rows.",
    });
  }
  return {
    dataset: setColumn(
      dataset,
      "AMT",
      values.map((amount, at) => (isDose(evid[at]) ? amount : 0)),
    ),
    note: `${synonym} has an amount on every row. It counts only where EVID is 1 or 4.`,
  };
}

function ratesFromDurations(dataset: Dataset): Completion {
  const amounts = findColumn(dataset, "AMT");
  // DUR on other records than doses may as well be the duration of a disease.
  const column = dataset.columns.find(
    ({ name, values }) =>
      infusionTimeName.test(name) &&
      values.some((value) => value > 0) &&
      (name.includes("INF") || values.every((value, at) => !value || amounts?.[at])),
  );
  if (!amounts || !column || findColumn(dataset, "RATE")) return { dataset };
  const rates = column.values.map((duration, at) => (duration > 0 ? (amounts[at] || 0) / duration : 0));
  return {
    dataset: setColumn(dataset, "RATE", rates),
    note: `${column.name} is read as the duration of an infusion, in the unit of TIME: RATE is AMT/${column.name}.`,
  };
}

function withoutUnmeasured(dataset: Dataset, untreated: ReadonlyMap<number, string>): Completion {
  const { observed } = readEvents(dataset, { dosing: true });
  const dv = findColumn(dataset, "DV");
  const records = [...observed.keys()].filter((at) => observed[at] && Number.isNaN(dv?.[at]));
  const censored = records.filter((at) => untreated.has(at));
  const [first] = censored;
  if (first !== undefined) {
    const shown = JSON.stringify(untreated.get(first)?.slice(0, 40));
    throw new InputError(`DV is ${shown}, below the limit of quantification (${censored.length} in all).`, {
      ...recordPlace(dataset, first),
      remedy: "Give --lloq-method: m1 leaves such samples out, and m3 fits them as censored (docs/blq.md).",
    });
  }
  const { note, ...rest } = leaveOut(dataset, records, "whose DV is missing");
  const hint = "To fit those that are below the limit of quantification, give --lloq-method, such as m3.";
  return { ...rest, ...(note && { note: `${note} ${hint}` }) };
}

/** Sets MDV to 1 on some observations, and says so. */
export function leaveOut(
  dataset: Dataset,
  records: readonly number[],
  which: string,
  kind = { dosing: true },
): Completion {
  const [first] = records;
  if (first === undefined) return { dataset };
  const { observed } = readEvents(dataset, kind);
  const given = findColumn(dataset, "MDV");
  const mdv = Float64Array.from(observed, (isObserved, at) => given?.[at] || 1 - isObserved);
  for (const record of records) mdv[record] = 1;
  return {
    dataset: setColumn(dataset, "MDV", mdv),
    note: `Observations ${which} are left out with MDV = 1: ${records.length} in all, the first at ${describeRecord(dataset, first)}.`,
  };
}
