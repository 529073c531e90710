import { type Limits, type Minimum, minimise } from "./minimise.ts";
import type { PopulationObjective, SearchPoint } from "./population.ts";

const mostRounds = 6;

/**
 * Minimises, and then seeks every mode from zero again. An individual whose term differs has several modes:
 * from then on it is always sought from zero, and the search goes on. So the reported objective is the one that
 * a plain evaluation of the estimates gives, whatever path led there.
 */
export function descend(objective: PopulationObjective, start: SearchPoint, limits: Limits): Minimum {
  let best: Minimum | undefined;
  let iterations = 0;
  let from = start;
  for (let round = 1; ; round++) {
    const minimum = minimise(objective, from, limits);
    const fresh = objective.evaluate(minimum.point.x);
    const strays = [...fresh.ofvs.keys()].filter(
      (i) => !(Math.abs(fresh.ofvs[i]! - minimum.point.ofvs[i]!) < 1e-3),
    );
    iterations += minimum.iterations;
    const exhausted = minimum.termination === "max-evaluations";
    const termination = strays.length === 0 || exhausted ? minimum.termination : "rounding-errors";
    // A point that passed the check is preferred to one that is barely lower and did not.
    const margin = strays.length === 0 ? 1e-3 : 0;
    const point = fresh.ofv < Infinity ? fresh : from;
    if (!best || point.ofv < best.point.ofv + margin) best = { ...minimum, point, termination };
    if (strays.length === 0 || exhausted || round === mostRounds) return { ...best, iterations };
    for (const i of round === mostRounds - 1 ? fresh.ofvs.keys() : strays) objective.distrust(i);
    from = point.ofv < start.ofv ? point : start;
  }
}
