import { type Dataset, findColumn } from "../data/dataset.ts";
import { isDose, isReset, readEvents } from "../data/events.ts";

/** Equal doses at equal intervals, as one observation sees them. */
export interface PastDoses {
  readonly record: number;
  readonly amount: number;
  /** Of an infusion; 0 for a bolus. */
  readonly duration: number;
  /** Since the start of the latest. */
  readonly elapsed: number;
  readonly interval: number;
  /** Infinity at steady state. */
  readonly count: number;
}

export interface Sample {
  readonly record: number;
  readonly subject: number;
  readonly value: number;
  readonly doses: readonly PastDoses[];
  /** The time since the latest dose began. */
  readonly afterDose: number;
}

/** Each observation with the doses that contribute to it. */
export function dosedSamples(dataset: Dataset): Sample[] {
  const { individuals, evid, observed, excluded } = readEvents(dataset, { dosing: true });
  const reader = (name: string): ((record: number) => number) => {
    const values = findColumn(dataset, name);
    return (record) => values?.[record] ?? 0;
  };
  const [time, dv, amt, rate] = [reader("TIME"), reader("DV"), reader("AMT"), reader("RATE")];
  const [ii, addl, ss] = [reader("II"), reader("ADDL"), reader("SS")];

  const seenFrom = (now: number, record: number): PastDoses => {
    const since = now - time(record);
    if (amt(record) === 0) {
      // An infusion at steady state that ends on its record is a train of infusions back to back.
      return { record, amount: rate(record), duration: 1, elapsed: since + 1, interval: 1, count: Infinity };
    }
    const [amount, interval] = [amt(record), ii(record)];
    const repeats = interval > 0 ? Math.min(addl(record), Math.floor(since / interval)) : 0;
    return {
      record,
      amount,
      duration: rate(record) > 0 ? amount / rate(record) : 0,
      elapsed: Math.max(0, since - repeats * interval),
      interval,
      count: ss(record) > 0 ? Infinity : repeats + 1,
    };
  };
  return individuals.flatMap(({ start, end }, subject) => {
    const samples: Sample[] = [];
    let given: number[] = [];
    for (let record = start; record < end; record++) {
      if (excluded[record]) continue;
      if (isReset(evid[record]) || (isDose(evid[record]) && ss(record) % 2 === 1)) given = [];
      if (isDose(evid[record]) && (amt(record) > 0 || rate(record) > 0)) given.push(record);
      if (!observed[record]) continue;
      const doses = given.map((dose) => seenFrom(time(record), dose));
      const afterDose = doses.reduce((least, { elapsed }) => Math.min(least, elapsed), Infinity);
      samples.push({ record, subject, value: dv(record), doses, afterDose });
    }
    return samples;
  });
}

/** What is left of the doses in a compartment that empties at the rate constant k. */
export function amountLeft({ amount, duration, elapsed, interval, count }: PastDoses, k: number): number {
  let sum = 0;
  let done = 0;
  for (let since = elapsed; since < duration && done < count; since = elapsed + ++done * interval) {
    sum -= Math.expm1(-k * since) / (k * duration);
  }
  if (done === count) return amount * sum;
  const atEnd = duration > 0 ? -Math.expm1(-k * duration) / (k * duration) : 1;
  const train = count - done > 1 ? Math.expm1(-k * interval * (count - done)) / Math.expm1(-k * interval) : 1;
  return amount * (sum + atEnd * train * Math.exp(-k * (elapsed + done * interval - duration)));
}
