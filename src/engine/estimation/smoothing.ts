import { findColumn } from "../../data/dataset.ts";
import { isDose } from "../../data/events.ts";
import type { Compartment } from "../../model/compartments.ts";
import { theta } from "../../model/expression.ts";
import { eventsOf, type Model } from "../../model/model.ts";

/** Names that no user can write. */
const smoothingRate = "#smoothing";
const inlet = (compartment: string): string => `#inlet ${compartment}`;

/** The mean delay of each stage, as a share of the usual time from a dose to the first sample after it. */
const delays = [0.1, 0.03];

/**
 * Ever sharper copies of a model whose doses start or end at times that depend on parameters; none for other models.
 *
 * Where such an edge crosses an observation, ∂f/∂η jumps, and the objective with it. In the copies each of
 * those doses first passes a compartment that it leaves quickly, which rounds the edges off.
 */
export function smoothedModels(model: Model): Model[] {
  const { system } = model;
  if (!system) return [];
  const infuses = findColumn(model.dataset, "RATE")?.some((rate) => rate > 0) ?? false;
  const hasEdge = ({ name, lag, rate, duration, bioavailability }: Compartment): boolean =>
    system.doses.some((route) => route.compartment === name) &&
    !!(lag || rate || duration || (bioavailability && infuses));
  const edged = system.compartments.filter(hasEdge);
  const scale = firstSampleDelay(model);
  if (edged.length === 0 || scale === undefined) return [];
  const smoothed = {
    ...system,
    compartments: [
      ...system.compartments,
      ...edged.map(({ name, lag, bioavailability, rate, duration }) => ({
        name: inlet(name),
        lag,
        bioavailability,
        rate,
        duration,
      })),
    ],
    flows: [
      ...system.flows,
      ...edged.map(({ name }) => ({ from: inlet(name), to: name, rate: theta(smoothingRate) })),
    ],
    doses: system.doses.map((route) =>
      edged.some(({ name }) => name === route.compartment)
        ? { ...route, compartment: inlet(route.compartment) }
        : route,
    ),
  };
  return delays.map((share) => ({
    ...model,
    system: smoothed,
    thetas: [...model.thetas, { name: smoothingRate, init: 1 / (share * scale), fixed: true }],
  }));
}

/** The median over individuals of the shortest time from a dose record to an observation. */
function firstSampleDelay(model: Model): number | undefined {
  const { individuals, evid, observed } = eventsOf(model);
  const times = findColumn(model.dataset, "TIME")!;
  const shortest = individuals.map(({ start, end }) => {
    let [dosed, least] = [-Infinity, Infinity];
    for (let record = start; record < end; record++) {
      if (isDose(evid[record])) dosed = times[record]!;
      else if (observed[record] && times[record]! > dosed) least = Math.min(least, times[record]! - dosed);
    }
    return least;
  });
  const sorted = shortest.filter(Number.isFinite).sort((a, b) => a - b);
  return sorted[sorted.length >> 1];
}
