import { type Expression, symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { listParameters } from "../model/parameters.ts";
import { type Definition, dataflow } from "./dataflow.ts";
import { isLogTransformed, scaleSlope, toConcentration } from "./observation-scale.ts";
import { predictionOf } from "./prediction.ts";
import { near, type Point, probe } from "./probe.ts";

export interface Residual {
  readonly concentration: number;
  /** On the scale of the concentration, to first order in the epsilons. */
  readonly variance: number;
}

const y = symbol("Y");

export function residualAt(model: Model, point: Point): Residual {
  const step = 1e-4;
  const moved = (epsilon: string, by: number): number =>
    probe(model, { ...point, epsilons: new Map([[epsilon, by]]) })(y);
  const slope = (epsilon: string): number => (moved(epsilon, step) - moved(epsilon, -step)) / (2 * step);
  let variance = 0;
  for (const { name, init, variables } of listParameters({ thetas: [], omega: [], sigma: model.sigma })) {
    const [first = "", second = ""] = variables ?? [];
    const product = first === second ? slope(first) ** 2 : 2 * slope(first) * slope(second);
    variance += product * (point.parameters?.get(name) ?? init);
  }
  const concentration = toConcentration(model, probe(model, point)(y));
  return { concentration, variance: variance / scaleSlope(model, concentration) ** 2 };
}

/**
 * The point at which the model predicts about this concentration: by the amounts, or else, as for a response
 * that levels off, by scaling the variable that holds the prediction.
 */
export function atConcentration(model: Model, point: Point, target: number): Point {
  const shortfall = (at: Point): number => target / toConcentration(model, probe(model, at)(y));
  let amount = 1;
  for (let round = 0; round < 4; round++) {
    const ratio = shortfall({ ...point, amount });
    // A floor under the prediction, or a baseline, hides how it grows.
    amount *= ratio > 0 && Number.isFinite(ratio) ? ratio : 1000;
  }
  const variable = predictionVariable(model);
  const factor = shortfall(point);
  const canScale = variable !== undefined && Number.isFinite(factor) && !isLogTransformed(model);
  return canScale && !near(shortfall({ ...point, amount }), 1, 0.01)
    ? { ...point, scaled: { variable, factor } }
    : { ...point, amount };
}

/** The first of the variables that hand the prediction on to Y unchanged. */
function predictionVariable(model: Model): string | undefined {
  const chain = new Set<string>();
  let value: Expression | undefined = predictionOf(model).expression;
  while (value?.kind === "symbol" && !chain.has(value.name)) {
    const definitions: readonly Definition[] = dataflow(model).final.get(value.name) ?? [];
    if (definitions.length > 0) chain.add(value.name);
    value = definitions.length === 1 ? definitions[0]?.assignment.value : undefined;
  }
  return [...chain].at(-1);
}
