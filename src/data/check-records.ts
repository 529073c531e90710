import { type Dataset, findColumn } from "./dataset.ts";
import { Evid, isDose, isReset, readEvents } from "./events.ts";
import { InputError, type Place } from "./input-error.ts";
import { limits } from "./limits.ts";

type Fault = readonly [problem: string, remedy: string];
type Item = (name: string) => number;

export function recordPlace({ source }: Dataset, record: number): Place {
  const line = source?.lines[record];
  return source && line !== undefined ? { file: source.file, line } : {};
}

/** Refuses records that NONMEM would refuse whatever the compartments are. */
export function checkRecords(dataset: Dataset, { dosing }: { readonly dosing: boolean }): void {
  const { individuals, evid } = readEvents(dataset, { dosing });
  const columns = new Map(dataset.columns.map(({ name, values }) => [name, values]));
  const times = findColumn(dataset, "TIME");
  for (const { id, start, end } of individuals) {
    for (let record = start; record < end; record++) {
      const item: Item = (name) => columns.get(name)?.[record] ?? 0;
      let fault = codeFault(item, "MDV", [0, 1, 100, 101]);
      if (dosing) {
        const before = record > start && !isReset(evid[record]) ? times?.[record - 1] : undefined;
        fault ??=
          codeFault(item, "EVID", Object.values(Evid)) ??
          timeFault(before, item("TIME"), id) ??
          (isDose(evid[record]) ? doseFault(item) : strayDoseFault(item));
      }
      if (fault) throw new InputError(fault[0], { ...recordPlace(dataset, record), remedy: fault[1] });
    }
  }
}

export function requireObservations(dataset: Dataset, options: { readonly dosing: boolean }): void {
  if (readEvents(dataset, options).observationCount === 0) {
    throw new InputError("The dataset has no observations.", {
      ...(dataset.source && { file: dataset.source.file }),
      remedy: "An observation has EVID 0, MDV 0 and no AMT. Check that $INPUT lists the columns in order.",
    });
  }
}

function codeFault(item: Item, name: string, valid: readonly number[]): Fault | undefined {
  if (valid.includes(item(name))) return undefined;
  return [
    `${name} is ${item(name)}, but must be one of ${valid.join(", ")}.`,
    "Correct the cell, and check that $INPUT lists the columns in order.",
  ];
}

function timeFault(before: number | undefined, time: number, id: number): Fault | undefined {
  if (before === undefined || time >= before) return undefined;
  return [
    `TIME goes back from ${before} to ${time} within ID ${id}.`,
    "Sort the subject's rows by time, or start a new period with EVID 3 or 4.",
  ];
}

function strayDoseFault(item: Item): Fault | undefined {
  if (item("AMT") === 0) return undefined;
  return [
    `AMT is ${item("AMT")} on a record with EVID ${item("EVID")}, which gives no dose.`,
    "Set EVID to 1 if it is a dose, and AMT to 0 if it is not.",
  ];
}

function doseFault(item: Item): Fault | undefined {
  const negative = ["AMT", "II", "ADDL"].find((name) => item(name) < 0);
  if (negative) return [`${negative} is ${item(negative)}, but cannot be negative.`, "Correct the cell."];
  const rate = item("RATE");
  if (rate < 0 && rate !== -1 && rate !== -2) {
    return [
      `RATE is ${rate}.`,
      "Use 0 for a bolus, a positive rate, -1 for a modelled rate or -2 for a duration.",
    ];
  }
  if (!Number.isInteger(item("ADDL"))) {
    return [`ADDL is ${item("ADDL")}, but must be a whole number.`, "It counts the doses after this one."];
  }
  if (item("ADDL") > limits.additionalDoses) {
    return [
      `ADDL is ${item("ADDL")}; the limit is ${limits.additionalDoses}.`,
      "Correct the cell, or give the dose at steady state with SS.",
    ];
  }
  const constantInfusion = item("AMT") === 0 && (rate > 0 || rate === -1);
  const repeated = item("ADDL") > 0 ? "ADDL" : item("SS") > 0 && !constantInfusion ? "SS" : undefined;
  const withoutInterval: Fault | undefined =
    repeated && item("II") === 0
      ? [`${repeated} is ${item(repeated)}, but the dose has no II.`, "Give the time between doses in II."]
      : undefined;
  return codeFault(item, "SS", [0, 1, 2, 3]) ?? withoutInterval;
}
