import { symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { withInitialEstimates } from "../model/parameters.ts";
import { dependencies } from "./dataflow.ts";
import { individualParameters } from "./individual-parameters.ts";
import { tidyValue } from "./new-parameter.ts";
import { near, probe } from "./probe.ts";

/**
 * Multiplies a parameter's typical value by moving its own theta, on whichever scale that is.
 * Changes nothing when the theta is fixed, is shared with another parameter, or would leave its bounds.
 */
export function rescaleParameter(model: Model, parameter: string, factor: number): Model {
  const current = probe(model);
  const others = individualParameters(model).filter(
    (name) => !dependencies(model, symbol(name)).variables.has(parameter),
  );
  const own = dependencies(model, symbol(parameter)).theta;
  for (const { name, init, fixed, lower = -Infinity, upper = Infinity } of model.thetas) {
    if (fixed || !own.has(name)) continue;
    for (const value of [init * factor, init + Math.log(factor), init / factor].map(tidyValue)) {
      if (!(value > lower && value < upper) || value === 0) continue;
      const moved = probe(model, { parameters: new Map([[name, value]]) });
      const changesBy = (variable: string, ratio: number): boolean =>
        near(moved(symbol(variable)), ratio * current(symbol(variable)), 1e-6);
      if (changesBy(parameter, factor) && others.every((other) => changesBy(other, 1))) {
        return withInitialEstimates(model, { [name]: value });
      }
    }
  }
  return model;
}
