import { findColumn } from "../../data/dataset.ts";
import { eventsOf, type Model } from "../../model/model.ts";

/**
 * For each record, the first record of its level-two record: a run of one individual's records with the same L2,
 * whose observations share one draw of the epsilons. Null where no two observations do.
 */
export function levelTwoStarts(model: Model): Int32Array | null {
  const labels = findColumn(model.dataset, "L2");
  if (!labels || model.sigma.length === 0) return null;
  const { individuals, observed } = eventsOf(model);
  const starts = new Int32Array(labels.length);
  let [isShared, lastObserved] = [false, -1];
  for (const { start, end } of individuals) {
    for (let record = start; record < end; record++) {
      starts[record] = record > start && labels[record] === labels[record - 1] ? starts[record - 1]! : record;
      if (!observed[record]) continue;
      isShared ||= lastObserved >= starts[record]!;
      lastObserved = record;
    }
  }
  return isShared ? starts : null;
}

/** The places in `records` that belong together, for each level-two record with more than one. */
export function levelTwoGroups(starts: Int32Array, records: ArrayLike<number>): number[][] {
  const groups: number[][] = [];
  for (let place = 0; place < records.length; place++) {
    if (place === 0 || starts[records[place]!] !== starts[records[place - 1]!]) groups.push([]);
    groups.at(-1)!.push(place);
  }
  return groups.filter((group) => group.length > 1);
}
