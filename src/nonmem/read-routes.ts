import { recordPlace } from "../data/check-records.ts";
import { type Dataset, findColumn } from "../data/dataset.ts";
import { Evid, isDose, readEvents } from "../data/events.ts";
import { InputError } from "../data/input-error.ts";
import type { Compartment, System } from "../model/compartments.ts";
import { attributePrefixes } from "./advans.ts";
import { isOutputNumber, outputName } from "./output-compartment.ts";
import type { Structure } from "./read-structure.ts";

/** Ties the dataset's CMT and PCMT values to compartments, and refuses those that the model cannot serve. */
export function readRoutes(
  dataset: Dataset,
  compartments: readonly Compartment[],
  defaultDose: string,
  { alwaysOn = [], undosed = [] }: Partial<Structure> = {},
): Pick<System, "doses" | "observations" | "switches"> {
  const { evid } = readEvents(dataset, { dosing: true });
  const columns = { CMT: findColumn(dataset, "CMT"), PCMT: findColumn(dataset, "PCMT") };
  const rates = findColumn(dataset, "RATE");
  const doses = new Map<number, string>();
  const observations = new Map<number, string>();
  const names = compartments.map(({ name }) => name);
  const output = outputName(names);
  const nameAt = (value: number): string | undefined =>
    names[value - 1] ?? (isOutputNumber(value, names.length) ? output : undefined);
  const switches = new Map(
    compartments.flatMap(({ name, initiallyOff }, at) => (initiallyOff ? [[at + 1, name] as const] : [])),
  );
  let collects = false;

  for (let record = 0; record < dataset.length; record++) {
    const fail = (problem: string, remedy: string): never => {
      throw new InputError(problem, { ...recordPlace(dataset, record), remedy });
    };
    const read = (item: "CMT" | "PCMT"): number => {
      const value = columns[item]?.[record] ?? 0;
      const name = nameAt(Math.abs(value));
      if (value !== 0 && name === undefined) {
        const listed = [...names, output].map((one, at) => `${at + 1} ${one}`).join(", ");
        fail(
          `${item} is ${value}, but there is no such compartment.`,
          `The model's compartments are ${listed}.`,
        );
      }
      if (value < 0 && (item === "PCMT" || isDose(evid[record]))) {
        fail(
          `${item} is ${value}, but only the CMT of an observation or an EVID 2 record can turn a compartment off.`,
          "Remove the minus sign.",
        );
      }
      if (value < 0 && alwaysOn.includes(name ?? "")) {
        fail(`CMT is ${value}, but ${name} cannot be turned off.`, "Declare it in $MODEL, without NOOFF.");
      }
      if (name !== undefined && (value < 0 || name === output)) switches.set(Math.abs(value), name);
      return Math.abs(value);
    };
    const cmt = read("CMT");
    const isObservation = evid[record] === Evid.observation;
    const observed = isObservation ? cmt : read("PCMT");
    const predicted = nameAt(observed);
    if (predicted) observations.set(observed, predicted);
    if (nameAt(cmt) === output && isObservation && !collects) {
      fail(
        `CMT ${cmt} is the output compartment, which no record before this has turned on.`,
        `Start each collection with a record that has EVID 2 and CMT ${cmt}, or correct the CMT.`,
      );
    }
    collects ||= nameAt(cmt) === output;
    if (!isDose(evid[record])) continue;

    if ([output, ...undosed].includes(nameAt(cmt) ?? "")) {
      const reason = nameAt(cmt) === output ? "is the output compartment" : "has NODOSE in $MODEL";
      fail(`CMT is ${cmt}, which ${reason} and takes no doses.`, "Give the dose to another compartment.");
    }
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
    ...(switches.size > 0 && { switches: routes(switches) }),
  };
}
