import { describeRecord, findColumn } from "../data/dataset.ts";
import { isReset } from "../data/events.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { readDoses } from "./prediction/record-plan.ts";

/**
 * Warns of observations at the very time of an ADDL bolus into an observed compartment. The engine gives the dose
 * first, as NONMEM does with a lagged one, but such a sample is usually meant as a trough.
 */
export function doseTieWarnings(model: Model): string[] {
  const { system, dataset } = model;
  if (!system || !findColumn(dataset, "ADDL")) return [];
  const seen = [system.defaultObservation, ...system.observations.map(({ compartment }) => compartment)];
  const jumps = system.compartments.map(({ name, lag }) => seen.includes(name) && !lag);
  const { individuals, evid, observed } = eventsOf(model);
  const times = findColumn(dataset, "TIME")!;
  const doses = readDoses(model);
  const tied = new Set<number>();
  for (const { start, end } of individuals) {
    for (let given = start; given < end; given++) {
      const dose = doses[given];
      if (!dose?.additional || dose.rate !== 0 || !jumps[dose.compartment]) continue;
      for (let record = given + 1; record < end && !isReset(evid[record]); record++) {
        const repeat = (times[record]! - times[given]!) / dose.interval;
        if (repeat > dose.additional) break;
        if (observed[record] && repeat > 0 && Number.isInteger(repeat)) tied.add(record);
      }
    }
  }
  const [first] = tied;
  if (first === undefined) return [];
  return [
    `${tied.size} of the observations are at the very time of an additional bolus, the first at ${describeRecord(dataset, first)}. They are taken as after that dose. If they are troughs, give them a slightly earlier TIME.`,
  ];
}
