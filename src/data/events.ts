import { type Dataset, findColumn } from "./dataset.ts";

/** NONMEM's EVID values. */
export const Evid = { observation: 0, dose: 1, other: 2, reset: 3, resetAndDose: 4 } as const;

/** A contiguous run of one ID: records `start` to `end`, the latter excluded. */
export interface Individual {
  readonly id: number;
  readonly start: number;
  readonly end: number;
}

/** What each record means, with NONMEM's defaults where the dataset has no EVID or MDV column. */
export interface Events {
  readonly individuals: readonly Individual[];
  readonly evid: Uint8Array;
  /** 1 where the record's DV is fitted. */
  readonly observed: Uint8Array;
  /** 1 where MDV is 100 or 101: estimation does not see the record at all. */
  readonly excluded: Uint8Array;
  readonly observationCount: number;
}

export function isDose(evid: number | undefined): boolean {
  return evid === Evid.dose || evid === Evid.resetAndDose;
}

export function isReset(evid: number | undefined): boolean {
  return evid === Evid.reset || evid === Evid.resetAndDose;
}

const withDoses = new WeakMap<Dataset, Events>();
const withoutDoses = new WeakMap<Dataset, Events>();

/**
 * Classifies the records. A model without compartments (`$PRED`) knows no doses:
 * AMT and EVID are ordinary columns to it, and MDV alone says what is fitted.
 */
export function readEvents(dataset: Dataset, { dosing }: { readonly dosing: boolean }): Events {
  const cache = dosing ? withDoses : withoutDoses;
  const events = cache.get(dataset) ?? classify(dataset, dosing);
  cache.set(dataset, events);
  return events;
}

function classify(dataset: Dataset, dosing: boolean): Events {
  const givenEvid = findColumn(dataset, "EVID");
  const givenMdv = findColumn(dataset, "MDV");
  const doseItems = ["AMT", "RATE", "SS"].map((name) => findColumn(dataset, name));
  const evid = new Uint8Array(dataset.length);
  const observed = new Uint8Array(dataset.length);
  const excluded = new Uint8Array(dataset.length);
  let observationCount = 0;
  for (let record = 0; record < dataset.length; record++) {
    const mdv = givenMdv?.[record] ?? 0;
    if (dosing) {
      const implied = mdv % 100 === 1 ? Evid.other : Evid.observation;
      evid[record] = givenEvid?.[record] ?? (doseItems.some((item) => item?.[record]) ? Evid.dose : implied);
    }
    if (mdv >= 100) excluded[record] = 1;
    if (mdv === 0 && evid[record] === Evid.observation) {
      observed[record] = 1;
      observationCount++;
    }
  }
  return { individuals: splitIndividuals(dataset), evid, observed, excluded, observationCount };
}

function splitIndividuals(dataset: Dataset): Individual[] {
  const ids = findColumn(dataset, "ID") ?? new Float64Array(dataset.length);
  const individuals: Individual[] = [];
  let start = 0;
  for (let end = 1; end <= dataset.length; end++) {
    if (end < dataset.length && ids[end] === ids[start]) continue;
    individuals.push({ id: ids[start] ?? 0, start, end });
    start = end;
  }
  return individuals;
}
