import type { Model } from "../../model/model.ts";
import { type Estimates, listParameters, withInitialEstimates } from "../../model/parameters.ts";
import { Coordinates } from "./coordinates.ts";
import type { SearchObjective, SearchPoint } from "./population.ts";

/** The fewest that leave the objective as it is. Near a bound or a correlation of one, six are not enough. */
const digitCounts = [6, 9, 12, 17];

/**
 * Turns a minimum into numbers that a control stream can start from: short, strictly inside their bounds and
 * positive definite. The objective is that of these very numbers, so the printed model reads back to it.
 */
export function publish(
  model: Model,
  objective: SearchObjective,
  minimum: SearchPoint,
): { estimates: Estimates; point: SearchPoint } {
  const { parameters } = objective.coordinates.values(objective.coordinates.interior(minimum.x));
  const rounded = (digits: number): Estimates =>
    Object.fromEntries(
      listParameters(model).map(({ name, init, fixed }, index) => [
        name,
        fixed ? init : Number(parameters[index]!.toPrecision(digits)),
      ]),
    );
  for (const digits of digitCounts) {
    const estimates = rounded(digits);
    const { start } = new Coordinates(withInitialEstimates(model, estimates), objective.coordinates.etas);
    if (!start.every(Number.isFinite)) continue;
    const point = objective.evaluate(start);
    if (point.ofv < minimum.ofv + 1e-4 || (digits === digitCounts.at(-1) && point.ofv < Infinity))
      return { estimates, point };
  }
  return { estimates: rounded(17), point: minimum };
}
