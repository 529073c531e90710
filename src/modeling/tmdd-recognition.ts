import type { Model } from "../model/model.ts";
import { liveCode } from "./dataflow.ts";
import { type TmddParameter, type TmddType, tmddParameters, tmddTypes } from "./tmdd-kinds.ts";

/** A target's parameters by their usual names. A name that was taken has a number after it. */
export function targetParameters(model: Model): Map<TmddParameter, string> {
  const variables = [...liveCode(model).variables].sort();
  const found = new Map(
    Object.values(tmddParameters)
      .flat()
      .flatMap((stem): [TmddParameter, string][] => {
        const name = variables.findLast((each) => new RegExp(`^${stem}(_?\\d+)?$`).test(each));
        return name ? [[stem, name]] : [];
      }),
  );
  return model.system && found.has("R_0") && found.has("KINT") ? found : new Map();
}

/** Each type has a set of parameters of its own. */
export function tmddTypeOf(model: Model): TmddType | undefined {
  const found = targetParameters(model);
  return tmddTypes
    .filter((type) => tmddParameters[type].every((name) => found.has(name)))
    .sort((a, b) => tmddParameters[b].length - tmddParameters[a].length)[0];
}

/** Those of the target and of the complex. Empty for a model without a target. */
export function targetCompartments(model: Model): string[] {
  const names = model.system?.compartments.map(({ name }) => name) ?? [];
  return targetParameters(model).size > 0 ? names.filter((name) => /^(TARGET|COMPLEX)\d*$/i.test(name)) : [];
}
