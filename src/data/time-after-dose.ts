import { type Dataset, findColumn } from "./dataset.ts";
import { isDose, isReset, readEvents } from "./events.ts";

interface DoseSeries {
  readonly time: number;
  readonly interval: number;
  readonly additional: number;
  readonly isSteadyState: boolean;
}

/**
 * For each record, the time since the latest dose, ADDL repeats included; 0 before the first dose.
 * An observation at the very time of a repeat or of a steady-state dose is a trough, and so counts from the
 * dose before.
 */
export function timeAfterDose(dataset: Dataset): Float64Array {
  const { individuals, evid } = readEvents(dataset, { dosing: true });
  const [times, intervals, additionals, steadyStates] = ["TIME", "II", "ADDL", "SS"].map((name) =>
    findColumn(dataset, name),
  );
  const elapsed = new Float64Array(dataset.length);
  for (const { start, end } of individuals) {
    let series: DoseSeries[] = [];
    for (let record = start; record < end; record++) {
      const time = times?.[record] ?? 0;
      const steadyState = steadyStates?.[record] ?? 0;
      if (isReset(evid[record])) series = [];
      if (isDose(evid[record])) {
        const replaces = steadyState === 1 || steadyState === 3;
        series = replaces ? [] : series.filter((one) => one.time + one.additional * one.interval > time);
        series.push({
          time,
          interval: intervals?.[record] ?? 0,
          additional: additionals?.[record] ?? 0,
          isSteadyState: steadyState > 0,
        });
      }
      if (series.length === 0) continue;
      const latest = Math.max(...series.map((one) => latestDose(one, time, isDose(evid[record]))));
      // Twelve digits remove the noise of the subtraction, so that equal times after dose are equal.
      elapsed[record] = Number((time - latest).toPrecision(12));
    }
  }
  return elapsed;
}

function latestDose(
  { time, interval, additional, isSteadyState }: DoseSeries,
  now: number,
  atDose: boolean,
): number {
  if (interval <= 0) return time;
  if (isSteadyState && now === time && !atDose) return time - interval;
  const repeats = Math.ceil((now - time) / interval - 1e-9) - 1;
  return time + interval * Math.max(0, Math.min(additional, repeats));
}
