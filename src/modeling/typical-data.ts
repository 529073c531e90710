import { type Dataset, findColumn } from "../data/dataset.ts";
import { isDose } from "../data/events.ts";
import { timeAfterDose } from "../data/time-after-dose.ts";
import { eventsOf, type Model } from "../model/model.ts";

/** The lower median, so that the typical value of a category is one of its levels. */
function median(values: readonly number[]): number | undefined {
  const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
  return sorted[(sorted.length - 1) >> 1];
}

const medians = new WeakMap<Dataset, Map<string, number>>();

/** The median over individuals of each one's median, on its observations or its doses. */
export function typicalColumnValue(model: Model, name: string, on: "observations" | "doses"): number {
  const cache = medians.get(model.dataset) ?? new Map<string, number>();
  medians.set(model.dataset, cache);
  const key = `${on} ${model.system !== null} ${name}`;
  const known = cache.get(key);
  if (known !== undefined) return known;

  const column = findColumn(model.dataset, name) ?? new Float64Array();
  const { individuals, observed, evid } = eventsOf(model);
  const each = individuals.flatMap(({ start, end }) => {
    const values = [...column.subarray(start, end)];
    const chosen = values.filter((_, at) =>
      on === "doses" ? isDose(evid[start + at]) : observed[start + at],
    );
    return median(chosen) ?? [];
  });
  const value = median(each) ?? (on === "doses" ? typicalColumnValue(model, name, "observations") : 0);
  cache.set(key, value);
  return value;
}

export function onObservations(model: Model, column: Float64Array | undefined): number[] {
  const { observed } = eventsOf(model);
  return [...(column ?? [])].filter((_, record) => observed[record]);
}

export function smallestPositive(values: readonly number[]): number | undefined {
  const least = values.reduce((low, value) => (value > 0 && value < low ? value : low), Infinity);
  return least === Infinity ? undefined : least;
}

/**
 * The earliest sampling time, which sets the scale of new absorption times. Where sampling starts only after
 * several doses, it is the shortest time after a dose in the typical individual.
 */
export function firstSampleTime(model: Model): number {
  const { individuals, observed } = eventsOf(model);
  const afterDose = timeAfterDose(model.dataset);
  const shortest = individuals.flatMap(
    ({ start, end }) =>
      smallestPositive([...afterDose.subarray(start, end)].filter((_, at) => observed[start + at])) ?? [],
  );
  const earliest = smallestPositive(onObservations(model, findColumn(model.dataset, "TIME"))) ?? 1;
  return Math.min(earliest, median(shortest) ?? earliest);
}
