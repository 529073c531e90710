import { createDataset, type Dataset, findColumn, setColumn } from "./dataset.ts";
import { readEvents } from "./events.ts";

/** 1 on the observations that have MDV = 1 only until their dependent variable is modelled. */
export const heldBackColumn = "MDV_HELD";

interface Kind {
  readonly dosing: boolean;
}

/** 1 on the observations, fitted or held back. */
export function allObservations(dataset: Dataset, kind: Kind = { dosing: true }): Uint8Array {
  const held = findColumn(dataset, heldBackColumn);
  return readEvents(dataset, kind).observed.map((isObserved, at) => (isObserved || held?.[at] ? 1 : 0));
}

/** The values that a column has on the marked records, ascending. */
export function valuesOn(dataset: Dataset, column: string, marked: Uint8Array): number[] {
  return [...new Set(findColumn(dataset, column)?.filter((_, at) => marked[at]))].sort((a, b) => a - b);
}

/** The DVIDs of the observations, fitted or held back. Empty without such a column. */
export function dvidsOf(dataset: Dataset, kind: Kind = { dosing: true }): number[] {
  return valuesOn(dataset, "DVID", allObservations(dataset, kind));
}

/**
 * Fits the chosen observations, whether or not they were held back, and holds back the others.
 * Every record keeps its place, and one that was left out for another reason stays so.
 */
export function fitOnly(
  dataset: Dataset,
  isChosen: (record: number) => boolean,
  kind: Kind = { dosing: true },
): Dataset {
  const { observed } = readEvents(dataset, kind);
  const all = allObservations(dataset, kind);
  const held = Float64Array.from(all, (isObservation, at) => (isObservation && !isChosen(at) ? 1 : 0));
  if (held.every((isHeld, at) => (all[at] ?? 0) - isHeld === observed[at])) return dataset;
  const given = findColumn(dataset, "MDV");
  const mdv = held.map((isHeld, at) => (all[at] ? isHeld : (given?.[at] ?? 1)));
  const { columns, source } = setColumn(setColumn(dataset, "MDV", mdv), heldBackColumn, held);
  return createDataset(
    columns.filter(({ name }) => name !== heldBackColumn || held.includes(1)),
    source,
  );
}

/** For a dataset that has no model yet. Without a column DVID, all observations count as DVID 1. */
export function restrictDataset(dataset: Dataset, dvids: readonly number[]): Dataset {
  const values = findColumn(dataset, "DVID");
  return fitOnly(dataset, (record) => dvids.includes(values?.[record] ?? 1));
}
