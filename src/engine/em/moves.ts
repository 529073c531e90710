import { apply, dot } from "../dense.ts";
import { DataTerms } from "../estimation/data-terms.ts";
import type { Direction } from "../estimation/directions.ts";
import type { Likelihood } from "../estimation/likelihood.ts";
import type { Point } from "../estimation/point.ts";
import { normalAtMode, place } from "./conditional-density.ts";

export interface Move extends Direction {
  /** Takes the place of `etaRate` where that differs between individuals. */
  readonly etaRates?: Float64Array;
}

const probeCount = 3;
/** Well above the error of a difference quotient. */
const proportional = 1e-3;

/**
 * Recognises the further thetas that only shift an eta, each individual's by its own amount, as the effect of a
 * baseline covariate does. For those, ∂D/∂θ is the same multiple of ∂D/∂η wherever the etas are: this is tried at
 * a few places for every individual. It does what MU referencing does for NONMEM.
 */
export function withCovariateShifts(
  likelihood: Likelihood,
  point: Point,
  directions: readonly Direction[],
): Move[] {
  const { etaCount: n, predictor } = likelihood;
  const count = predictor.individuals.length;
  // For each direction, the etas that it may still be shifting, with the rates so far.
  const open = directions.map(
    ({ parameters }) =>
      new Map(Array.from({ length: parameters ? n : 0 }, (_, k) => [k, new Float64Array(count)])),
  );
  const [base, moved] = [new DataTerms(n), new DataTerms(n)];
  const [u, etas] = [new Float64Array(n), new Float64Array(n)];
  const probes = Float64Array.from({ length: probeCount * n }, (_, at) => 1.5 * Math.sin(1 + 2.1 * at * at));
  const byEta = Array.from({ length: n }, () => new Float64Array(probeCount));
  const byDirection = directions.map(() => new Float64Array(probeCount));

  for (const [i, individual] of predictor.individuals.entries()) {
    const live = [...open.keys()].filter((c) => open[c]!.size > 0);
    if (live.length === 0 || individual.dv.length === 0) continue;
    const normal = normalAtMode(point, i);
    for (let probe = 0; probe < probeCount; probe++) {
      place(normal, probes, probe * n, u);
      apply(point.factor, u, etas, n);
      predictor.remesh();
      likelihood.select(individual, point.parameters);
      const isDefined = likelihood.at(etas, base);
      for (let k = 0; k < n; k++) byEta[k]![probe] = isDefined ? base.slope[k]! : 0;
      for (const c of live) {
        const { parameters, step } = directions[c]!;
        likelihood.select(individual, parameters!);
        const change = isDefined && likelihood.at(etas, moved) ? moved.all[0]! - base.all[0]! : 0;
        byDirection[c]![probe] = change / step;
      }
    }
    for (const c of live) {
      const slopes = byDirection[c]!;
      const rounding = (1e-13 * (individual.dv.length + Math.abs(base.all[0]! || 0))) / directions[c]!.step;
      for (const [k, rates] of open[c]!) {
        const along = byEta[k]!;
        rates[i] = dot(slopes, along, probeCount) / dot(along, along, probeCount) || 0;
        const rest = Math.hypot(...slopes.map((slope, probe) => slope - rates[i]! * along[probe]!));
        if (!(rest <= proportional * Math.hypot(...slopes) + rounding)) open[c]!.delete(k);
      }
    }
  }
  return directions.map((direction, c) => {
    const found = [...open[c]!].find(([, rates]) => rates.some((rate) => rate !== 0));
    return found ? { ...direction, parameters: null, eta: found[0], etaRates: found[1] } : direction;
  });
}
