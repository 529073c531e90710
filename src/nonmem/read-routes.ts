import { recordPlace } from "../data/check-records.ts";
import { type Dataset, findColumn } from "../data/dataset.ts";
import { Evid, isDose, readEvents } from "../data/events.ts";
import { InputError } from "../data/input-error.ts";
import type { Compartment, System } from "../model/compartments.ts";
import { attributePrefixes } from "./advans.ts";

/** Ties the dataset's CMT and PCMT values to compartments, and refuses those that the model cannot serve. */
export function readRoutes(
  dataset: Dataset,
  compartments: readonly Compartment[],
  defaultDose: string,
): Pick<System, "doses" | "observations" | "switches"> {
  const { evid } = readEvents(dataset, { dosing: true });
  const columns = { CMT: findColumn(dataset, "CMT"), PCMT: findColumn(dataset, "PCMT") };
  const rates = findColumn(dataset, "RATE");
  const doses = new Map<number, string>();
  const observations = new Map<number, string>();
  const switchable = compartments.map(({ name, initiallyOff }, at) =>
    initiallyOff || columns.CMT?.includes(-(at + 1)) ? [{ cmt: at + 1, compartment: name }] : [],
  );
  const switches = switchable.flat();

  for (let record = 0; record < dataset.length; record++) {
    const fail = (problem: string, remedy: string): never => {
      throw new InputError(problem, { ...recordPlace(dataset, record), remedy });
    };
    const read = (item: "CMT" | "PCMT"): number => {
      const value = columns[item]?.[record] ?? 0;
      if (value === 0 || compartments[value - 1]) return value;
      if (item === "CMT" && compartments[-value - 1] && !isDose(evid[record])) return -value;
      return fail(
        `${item} is ${value}, ${describeBadCompartment(value, compartments.length)}.`,
        `The model's compartments are ${compartments.map(({ name }, at) => `${at + 1} ${name}`).join(", ")}.`,
      );
    };
    const cmt = read("CMT");
    const observed = evid[record] === Evid.observation ? cmt : read("PCMT");
    const predicted = compartments[observed - 1];
    if (predicted) observations.set(observed, predicted.name);
    if (!isDose(evid[record])) continue;

    const number = cmt || compartments.findIndex(({ name }) => name === defaultDose) + 1;
    const dosed = compartments[number - 1];
    doses.set(cmt, dosed?.name ?? defaultDose);
    const rate = rates?.[record] ?? 0;
    const modelled = rate === -1 ? "rate" : rate === -2 ? "duration" : undefined;
    if (modelled && !dosed?.[modelled]) {
      const variable = `${attributePrefixes[modelled]}${number}`;
      fail(`RATE is ${rate}, but $PK does not assign ${variable}.`, `Model the ${modelled} as ${variable}.`);
    }
  }

  const routes = (found: Map<number, string>): { cmt: number; compartment: string }[] =>
    [...found].sort(([a], [b]) => a - b).map(([cmt, compartment]) => ({ cmt, compartment }));
  return {
    doses: routes(doses).map((route) => ({ ...route, input: "recorded" })),
    observations: routes(observations),
    ...(switches.length > 0 && { switches }),
  };
}

function describeBadCompartment(value: number, count: number): string {
  if ([count + 1, 100, 1000].includes(value)) return "the output compartment, which is not supported";
  return value < 0
    ? "but only an observation or an EVID 2 record can turn one of the compartments off"
    : "but there is no such compartment";
}
