import { symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { listParameters } from "../model/parameters.ts";
import { scaleSlope, toConcentration } from "./observation-scale.ts";
import { type Point, probe } from "./probe.ts";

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

/** The point with an amount at which the model predicts about this concentration. */
export function atConcentration(model: Model, point: Point, target: number): Point {
  let amount = 1;
  for (let round = 0; round < 4; round++) {
    const ratio = target / toConcentration(model, probe(model, { ...point, amount })(y));
    // A floor under the prediction, or a baseline, hides how it grows.
    amount *= ratio > 0 && Number.isFinite(ratio) ? ratio : 1000;
  }
  return { ...point, amount };
}
