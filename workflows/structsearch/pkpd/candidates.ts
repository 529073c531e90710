import type { Fit } from "../../../src/model/fit-result.ts";
import { estimatedParameters, withInitialEstimates } from "../../../src/model/parameters.ts";
import { fixAtEstimates } from "../../../src/modeling/fix-parameters.ts";
import type { PdStructure, PdValues } from "../../../src/modeling/pd-model.ts";
import { describePd, givenValues, overlay, pdCandidate } from "../../../src/search/pd-candidates.ts";
import { type PdStart, pdStartValues } from "../../../src/search/pd-start-values.ts";
import { responseScales } from "../../../src/search/response-scales.ts";
import type { Attempt, Proposal, Tried } from "../../rounds/attempts.ts";
import type { FittedModel } from "../../tool.ts";
import type { StructsearchOptions } from "../options.ts";

function valuesIn(options: StructsearchOptions): PdValues {
  return {
    B: options["b-init"],
    E_MAX: options["emax-init"],
    EC_50: options["ec50-init"],
    MET: options["met-init"],
  };
}

/** Each is built on the PK model at its very estimates. Given values come first, and the data's are a second start. */
export function proposals(
  { model, result }: FittedModel<Fit>,
  parent: FittedModel,
  structures: readonly PdStructure[],
  options: StructsearchOptions,
): Proposal[] {
  const pk = { model: fixAtEstimates(model, result.estimates), result };
  const scales = responseScales(pk);
  return structures.map((structure) => {
    let found: PdStart | undefined;
    const start = (): PdStart => (found ??= pdStartValues(pk, structure, scales));
    const values = (): PdValues => overlay(start().values, givenValues(structure, valuesIn(options)));
    return {
      parent,
      description: describePd(structure),
      build: () => pdCandidate(pk.model, structure, { ...start(), values: values() }),
      restarts: () => {
        if (JSON.stringify(values()) === JSON.stringify(start().values)) return [];
        const free = estimatedParameters(pdCandidate(pk.model, structure, start()));
        return [{ estimates: Object.fromEntries(free.map(({ name, init }) => [name, init])) }];
      },
    };
  });
}

/** Two ways to write one response. The first has a closed form, so the second starts where that one ended. */
const twins = [
  describePd({ link: "compartment", form: "LINEAR" }),
  describePd({ link: "production", form: "LINEAR" }),
] as const;

export function awaitsTwin(attempt: Attempt, round: readonly Attempt[]): boolean {
  return attempt.description === twins[1] && round.some(({ description }) => description === twins[0]);
}

export function afterTwin(attempt: Attempt, tried: readonly Tried[]): Attempt {
  const twin = tried.find(({ model }) => model.description === twins[0]);
  if (twin?.result.status !== "fitted") return attempt;
  const { estimates } = twin.result;
  return {
    ...attempt,
    build: (start) => withInitialEstimates(attempt.build(start), estimates),
    restarts: undefined,
  };
}

/** The other way to write the winner, if it has one. */
export function twinOf(description: string): string | undefined {
  return twins.some((each) => each === description) ? twins.find((each) => each !== description) : undefined;
}
