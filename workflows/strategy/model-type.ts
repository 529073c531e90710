import type { z } from "zod";
import type { Plan } from "../../contexts/run-store.ts";
import { InputError } from "../../src/data/input-error.ts";
import { observedKinds } from "../../src/modeling/tmdd-kinds.ts";
import { fold } from "../options.ts";
import { parseOptions, type Setting, type Settings, settingsOf } from "../parse-options.ts";
import { pdInitialOptions } from "../structsearch/options.ts";
import { typeOptions } from "./options.ts";

export type ModelType = Exclude<z.output<typeof typeOptions>["modeltype"], "kpd">;

/** A dependent variable that the final model is to have. */
export interface Variable {
  /** `drug`, `effect`, `metabolite`, or a kind of `dv-types`. */
  readonly name: string;
  readonly dvid: number;
}

/** The kind of model that a run is to end with. */
export interface Goal {
  readonly type: ModelType;
  /** The drug's first. */
  readonly variables: readonly Variable[];
}

const drug: Variable = { name: "drug", dvid: 1 };

export const basicGoal: Goal = { type: "basic_pk", variables: [drug] };

/**
 * `shared` holds the settings for all steps, and `own` those of the steps that take structsearch's options.
 * There the type is called `type`.
 */
export function readGoal(shared: Settings, own: readonly Settings[] = []): Goal {
  const named = own.flatMap((settings) => settings.get("type") ?? []);
  const type = shared.get("modeltype") ?? named[0];
  const settings = new Map(
    [...own.flatMap((each) => [...each]), ...shared].filter(([key]) => key in typeOptions.shape),
  );
  if (type) settings.set("modeltype", type);
  const { modeltype, "dv-types": dvTypes } = parseOptions("run", typeOptions, settings);
  if (modeltype === "kpd") {
    throw new InputError(`${spelt("modeltype", type)} kpd is not supported.`, {
      ...type?.place,
      remedy: "An effect needs a PK model to drive it: take pkpd, with concentrations as DVID 1.",
    });
  }
  const other = named.find(({ value }) => fold(String(value)) !== fold(modeltype));
  if (other) {
    throw new InputError(`The step's type is ${other.value}, but the run's modeltype is ${modeltype}.`, {
      ...other.place,
      remedy: "Leave the step's type out.",
    });
  }
  for (const [key, setting] of settings) {
    const reader: ModelType = key in pdInitialOptions ? "pkpd" : key === "dv-types" ? "tmdd" : modeltype;
    if (reader === modeltype) continue;
    throw new InputError(`${spelt(key, setting)} is for the type ${reader}, not ${modeltype}.`, {
      ...setting.place,
      remedy: `Leave it out, or give --modeltype ${reader}.`,
    });
  }
  const variables = {
    basic_pk: [drug],
    pkpd: [drug, { name: "effect", dvid: 2 }],
    drug_metabolite: [drug, { name: "metabolite", dvid: 2 }],
    tmdd: observedKinds(dvTypes).map(({ kind, dvid }) => ({ name: kind, dvid })),
  }[modeltype];
  return { type: modeltype, variables };
}

/** A plan without a structsearch has no type of its own. */
export function goalOf({ steps }: Plan): Goal {
  const step = steps.find(({ tool }) => tool === "structsearch");
  return step ? readGoal(new Map(), [settingsOf(step.options)]) : basicGoal;
}

function spelt(key: string, setting: Setting | undefined): string {
  return setting?.place ? key : `--${key}`;
}
