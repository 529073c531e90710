import { Objective } from "../../src/engine/estimation/objective.ts";
import type { Model } from "../../src/model/model.ts";

/** How far the objective's gradient is from central differences of its values, relative to each slope's spread. */
export function gradientError(model: Model): number {
  const objective = new Objective(model, model.estimation[0]!);
  const { start } = objective.coordinates;
  const { gradient, stiffness } = objective.differentiate(objective.evaluate(start));
  const errors = objective.coordinates.units(start).map((unit, c) => {
    const step = 1e-3 * unit;
    const [above, below] = [step, -step].map(
      (move) => objective.evaluate(start.with(c, start[c]! + move)).ofv,
    );
    return Math.abs(gradient[c]! - (above! - below!) / (2 * step)) / Math.sqrt(stiffness[c]!);
  });
  return Math.max(...errors);
}
