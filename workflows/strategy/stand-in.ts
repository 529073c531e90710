import { type Expression, multiply, number } from "../../src/model/expression.ts";
import type { Model } from "../../src/model/model.ts";
import { addDependentVariable, hasSeveralOutputs } from "../../src/modeling/dependent-variables.ts";
import { addIiv } from "../../src/modeling/iiv.ts";
import { addIndividualParameter } from "../../src/modeling/new-parameter.ts";
import { tmddParameters } from "../../src/modeling/tmdd-kinds.ts";
import type { Goal, ModelType } from "./model-type.ts";

/** Every parameter that a structsearch of each type may add. */
export const addedParameters: Readonly<Record<ModelType, readonly string[]>> = {
  basic_pk: [],
  pkpd: ["B", "E_MAX", "EC_50", "N", "MET", "SLOPE"],
  drug_metabolite: ["CLM", "VM", "FPRE"],
  tmdd: [...new Set(Object.values(tmddParameters).flat())],
};

/**
 * The start model with the dependent variables that structsearch will add, for checking and forecasting the
 * steps after it. Their predictions are placeholders, and it is never fitted.
 */
export function standIn(start: Model, { type, variables }: Goal): Model {
  if (hasSeveralOutputs(start)) return start;
  const [model, prediction] = type === "pkpd" ? withLargestEffect(fixed(start)) : [start, number(1)];
  return variables.slice(1).reduce((sum, { dvid }) => addDependentVariable(sum, { dvid, prediction }), model);
}

function fixed(model: Model): Model {
  const fix = <Each extends object>(each: Each): Each => ({ ...each, fixed: true });
  return {
    ...model,
    thetas: model.thetas.map(fix),
    omega: model.omega.map(fix),
    sigma: model.sigma.map(fix),
  };
}

/** A delayed sigmoid, with the two etas that structsearch gives it. */
function withLargestEffect(start: Model): [Model, Expression] {
  return ["B", "E_MAX", "EC_50", "N", "MET"].reduce<[Model, Expression]>(
    ([model, product], stem, position) => {
      const [added, parameter] = addIndividualParameter(model, stem, { init: 1 });
      return [position < 2 ? addIiv(added, parameter.name) : added, multiply(product, parameter)];
    },
    [start, number(1)],
  );
}
