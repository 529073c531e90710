import { findColumn } from "../../data/dataset.ts";
import { isReset } from "../../data/events.ts";
import { builtInSymbols } from "../../model/expression.ts";
import { eventsOf, type Model } from "../../model/model.ts";
import { onPrefix, readSwitches } from "./switches.ts";

/** The record's observed compartment, as a column of its own. */
export const observedColumn = "#observed";

export function isSupplied(name: string): boolean {
  return builtInSymbols.includes(name) || name === observedColumn || name.startsWith(onPrefix);
}

/** The symbols that have a meaning on each record without a column in the data. */
export function suppliedColumn(model: Model, name: string): Float64Array {
  if (name.startsWith(onPrefix)) return readSwitches(model).on(Number(name.slice(onPrefix.length)));
  const { dataset, system } = model;
  const { individuals, evid, observed } = eventsOf(model);
  const firsts = new Set(individuals.map(({ start }) => start));
  const [cmt, pcmt] = [findColumn(dataset, "CMT"), findColumn(dataset, "PCMT")];
  const values: Record<string, (record: number) => number> = {
    NEWIND: (record) => (record === 0 ? 0 : firsts.has(record) ? 1 : 2),
    ICALL: () => 2,
    IREP: () => 0,
    A_0FLG: (record) => (firsts.has(record) || isReset(evid[record]) ? 1 : 0),
    EVID: (record) => evid[record]!,
    MDV: (record) => 1 - observed[record]!,
    [observedColumn]: (record) => {
      const number = Math.abs((evid[record] === 0 ? cmt : pcmt)?.[record] ?? 0);
      const route = system!.observations.find((candidate) => candidate.cmt === number);
      const observed = route?.compartment ?? system!.defaultObservation;
      return system!.compartments.findIndex((compartment) => compartment.name === observed);
    },
  };
  return Float64Array.from(evid, (_, record) => values[name]!(record));
}
