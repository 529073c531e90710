import { type CensoringClues, findCensored } from "../../src/data/censored-records.ts";
import { InputError } from "../../src/data/input-error.ts";
import { eventsOf, type Model } from "../../src/model/model.ts";
import { applyBlqMethod, type BlqMethod } from "../../src/modeling/blq-methods.ts";
import { hasSeveralOutputs, restrictObservations } from "../../src/modeling/dependent-variables.ts";
import { outputsOf } from "../../src/modeling/output-code.ts";
import type { Goal } from "./model-type.ts";

/* The observations that are not of the drug, from the start of a run until structsearch. */

type Warn = (message: string) => void;

/** Whether a model has code for each of its several dependent variables, so that none needs to wait. */
export function predictsAll(model: Model): boolean {
  const assignsY = outputsOf(model).codes.every(({ used }) => [...used].some(({ target }) => target === "Y"));
  return hasSeveralOutputs(model) && assignsY;
}

/** Refuses data that lack a variable of the goal, and warns of observations that it has no use for. */
export function checkDvids(
  { type, variables }: Goal,
  present: readonly number[],
  { file, isFiltered = false }: { readonly file?: string; readonly isFiltered?: boolean },
  warn: Warn,
): void {
  const wanted = variables.map(({ name, dvid }) => `${dvid} for the ${name}`).join(", ");
  if (variables.length === 1) {
    if (type !== "tmdd" || present.length < 2) return;
    throw new InputError(`The observations are of several kinds: DVID is ${present.join(", ")}.`, {
      file,
      remedy: "Say what each is with --dv-types, as in drug=1,target=2.",
    });
  }
  if (present.length === 0) {
    throw new InputError(`The type ${type} needs a column DVID, and the dataset has none.`, {
      file,
      remedy: `Add one that is ${wanted}. In a control stream, $INPUT must not drop it.`,
    });
  }
  const missing = variables.find(({ dvid }) => !present.includes(dvid));
  if (missing) {
    const filter = isFiltered ? " If an IGNORE or ACCEPT in $DATA leaves them out, remove it." : "";
    throw new InputError(`The dataset has no observations with DVID ${missing.dvid}.`, {
      file,
      remedy: `They have DVID ${present.join(", ")}, and the type ${type} needs ${wanted}.${filter}`,
    });
  }
  const spare = present.filter((dvid) => !variables.some((variable) => variable.dvid === dvid));
  if (spare.length > 0)
    warn(
      `The observations with DVID ${spare.join(", ")} are never fitted: the type ${type} takes ${wanted}.`,
    );
}

export function waitingNote({ variables: [, ...others] }: Goal): string[] {
  const listed = others.map(({ name, dvid }) => `the ${name} (DVID ${dvid})`).join(" and ");
  return others.length > 0 ? [`The observations of ${listed} are left out until structsearch.`] : [];
}

/**
 * Treats the other variables' observations that the data mark as below their limit. A limit given as an option
 * is the drug's, in the drug's unit.
 */
export function treatOthers(
  start: Model,
  { variables }: Goal,
  method: BlqMethod | undefined,
  clues: Omit<CensoringClues, "limit">,
  warn: Warn,
): Model {
  if (method === undefined || variables.length === 1) return start;
  const treated = variables.slice(1).reduce((drug, { name, dvid }) => {
    const model = restrictObservations(drug, [dvid]);
    const found = findCensored(model.dataset, eventsOf(model), clues, () => {});
    if (!found || found.records.length === 0) return drug;
    const isCensoring = method === "m3" || method === "m4";
    const fate = isCensoring
      ? `${method.toUpperCase()} is for the drug alone, so they are left out`
      : `${method.toUpperCase()} treats them too`;
    warn(`Observations of the ${name} below their limit: ${found.records.length}. ${fate}.`);
    return applyBlqMethod(model, isCensoring ? "m1" : method, found);
  }, start);
  return restrictObservations(treated, [1]);
}
