import type { Coordinates } from "./coordinates.ts";
import type { Likelihood } from "./likelihood.ts";
import type { Point } from "./point.ts";

/** What moving one coordinate does, and so how its derivative is found. */
export interface Direction {
  /** The parameters a small `step` further on, where the model's code must be run again. */
  readonly parameters: Float64Array | null;
  readonly step: number;
  /** The eta whose move by `etaRate` per unit does the same as this coordinate's, or -1. */
  readonly eta: number;
  readonly etaRate: number;
  /** The elements of L that move, and by how much per unit. */
  readonly factorEntries: readonly { readonly row: number; readonly column: number; readonly rate: number }[];
}

/** `curvature` is the objective's along each coordinate, or zero while unknown: steps are kept well inside it. */
export function directionsAt(
  point: Point,
  coordinates: Coordinates,
  likelihood: Likelihood,
  curvature: Float64Array,
  { useShifts, stretch }: { readonly useShifts: boolean; readonly stretch: number },
): Direction[] {
  const { shifts, usedParameters } = likelihood.predictor.program;
  const n = likelihood.etaCount;
  return Array.from(coordinates.units(point.x), (unit, c): Direction => {
    const x = point.x.slice();
    x[c]! += stretch * Math.max(1e-10 * unit, Math.min(2e-7 * unit, 1e-5 / Math.sqrt(curvature[c]!)));
    const step = x[c]! - point.x[c]!;
    const moved = coordinates.values(x);
    const factorEntries = [...moved.factor].flatMap((value, at) =>
      value === point.factor[at]
        ? []
        : [{ row: Math.floor(at / n), column: at % n, rate: (value - point.factor[at]!) / step }],
    );
    const index = coordinates.parameterIndices[c]!;
    const shift = useShifts ? shifts.get(index) : undefined;
    const [before, after] = [point.parameters[index]!, moved.parameters[index]!];
    if (shift && (!shift.logarithmic || before * after > 0)) {
      const etaRate = (shift.logarithmic ? Math.log(after / before) : after - before) / step;
      return { parameters: null, step, eta: shift.eta, etaRate, factorEntries };
    }
    const reachesCode = moved.parameters.some(
      (value, at) => value !== point.parameters[at] && usedParameters.has(at),
    );
    return { parameters: reachesCode ? moved.parameters : null, step, eta: -1, etaRate: 0, factorEntries };
  });
}
