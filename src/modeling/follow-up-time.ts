import { timeAfterDose } from "../data/time-after-dose.ts";
import type { Model } from "../model/model.ts";
import { onObservations } from "./typical-data.ts";

/** How long after a dose the late samples are taken: the slowest change that the data can show. */
export function followUpTime(model: Model): number {
  const times = Float64Array.from(onObservations(model, timeAfterDose(model.dataset))).sort();
  return times[Math.floor(0.95 * times.length)] || times.at(-1) || 1;
}
