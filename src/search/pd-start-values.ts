import type { Fit } from "../model/fit-result.ts";
import type { PdParameter } from "../modeling/effect-forms.ts";
import { addPdModel, type PdStructure, type PdValues, parametersOf } from "../modeling/pd-model.ts";
import { leastSquares, type Residuals, sumOfSquares } from "./least-squares.ts";
import { PooledResponse } from "./pooled-response.ts";
import type { Contender } from "./ranking.ts";
import type { ResponseScales } from "./response-scales.ts";

export interface PdStart {
  readonly values: PdValues;
  /** Of the baseline between individuals, on the log scale. */
  readonly baselineVariance: number;
  /** Of what is left within individuals: as a share of the response, and in its own unit. */
  readonly residualVariance: { readonly proportional: number; readonly additive: number };
}

/** A parameter on a scale without unit or bound, on which 0 is a fair guess. */
interface Axis {
  value(x: number, baseline: number): number;
  /** Where the search may begin. */
  readonly grid: readonly number[];
  /** How far from 0 it is expected. This keeps what the data cannot tell from running away. */
  readonly reach: number;
}

function axesOf(structure: PdStructure, scales: ResponseScales): Record<PdParameter, Axis> {
  const { response, peak, shortest, longest } = scales;
  const span = Math.log(longest / shortest) / 2;
  const isLogLinear = "form" in structure && structure.form === "LOGLIN";
  return {
    B: { value: (x) => response * Math.exp(x), grid: [0], reach: 10 },
    MET: {
      value: (x) => Math.sqrt(shortest * longest) * Math.exp(x),
      grid: [-span - 1, -span / 2, 0, span / 2, span],
      reach: span + 1,
    },
    E_MAX: { value: Math.expm1, grid: [-0.7, 0.7], reach: 1.5 },
    EC_50: { value: (x) => 0.2 * peak * Math.exp(x), grid: [-2, 0.5], reach: 2 },
    N: { value: Math.exp, grid: [0], reach: 0.7 },
    // The log-linear curve bends at the concentration exp(B/SLOPE).
    SLOPE: isLogLinear
      ? { value: (x, baseline) => baseline / (Math.log(peak) + x), grid: [-8, -4, -2, 0.1, 2], reach: 10 }
      : { value: (x) => Math.sinh(x) / peak, grid: [-0.2, 0.3], reach: 3 },
  };
}

/** The variance of the baseline between individuals over that of the residuals, as assumed for the weights. */
const varianceRatio = 2;
/** The usual size of a residual, against which the reach of the axes is weighed. */
const usualResidual = 0.15;

/**
 * Least squares on the individual PK predictions, from the best point of a coarse grid. The responses are on
 * a log-like scale, where an individual's baseline is an intercept that generalised least squares allows for.
 */
export function pdStartValues(pk: Contender<Fit>, structure: PdStructure, scales: ResponseScales): PdStart {
  const { model, names } = addPdModel(pk.model, structure);
  const pooled = new PooledResponse(model, pk);
  const parameters = parametersOf(structure);
  const axisOf = axesOf(structure, scales);
  const axes = parameters.map((name) => axisOf[name]);
  const valuesAt = (x: readonly number[]): [PdParameter, number][] => {
    const baseline = axisOf.B.value(x[0] ?? 0, 0);
    return parameters.map((name, at) => [name, axisOf[name].value(x[at] ?? 0, baseline)]);
  };
  const compress = (response: number): number => Math.asinh(response / scales.floor);
  const observed = pooled.observed.map((own) => own.map(compress));
  const misfitsAt = (x: readonly number[]): Float64Array[] | undefined =>
    pooled
      .predict(Object.fromEntries(valuesAt(x).map(([name, value]) => [names.get(name)?.theta, value])))
      ?.map((own, individual) => own.map((value, at) => (observed[individual]?.[at] ?? 0) - compress(value)));
  const residualsAt: Residuals = (x) => {
    const whitened = misfitsAt(x)?.flatMap((own) => {
      const shared = mean(own) * (1 - 1 / Math.sqrt(1 + own.length * varianceRatio));
      return [...own].map((misfit) => misfit - shared);
    });
    const pulls = axes.map(({ reach }, at) => (usualResidual * (x[at] ?? 0)) / reach);
    return whitened && Float64Array.from([...whitened, ...pulls]);
  };

  const points = axes.reduce<number[][]>(
    (all, { grid }) => all.flatMap((point) => grid.map((x) => [...point, x])),
    [[]],
  );
  const costs = points.map((point) => sumOfSquares(residualsAt(point)));
  const best = leastSquares(residualsAt, points[costs.indexOf(Math.min(...costs))] ?? []);
  const { between, within } = varianceComponents(misfitsAt(best) ?? []);
  return {
    values: Object.fromEntries(valuesAt(best).map(([name, value]) => [name, rounded(value)])),
    baselineVariance: rounded(Math.min(Math.max(between, 0.01), 1)),
    residualVariance: {
      proportional: rounded(within),
      additive: rounded(within * (scales.floor ** 2 + scales.response ** 2)),
    },
  };
}

/** Four digits, but never so few that an inhibition becomes complete. */
function rounded(value: number): number {
  return value > -1 && value < -0.99 ? -0.99 : Number(value.toPrecision(4));
}

function mean(values: ArrayLike<number> & Iterable<number>): number {
  return [...values].reduce((sum, value) => sum + value, 0) / values.length;
}

/** With one observation of each individual the two cannot be told apart, and get half each. */
function varianceComponents(misfits: readonly Float64Array[]): { between: number; within: number } {
  const all = misfits.flatMap((own) => [...own]);
  const total = mean(all.map((misfit) => misfit ** 2)) || 0.1;
  const deviations = misfits.flatMap((own) => [...own].map((misfit) => (misfit - mean(own)) ** 2));
  const freedom = all.length - misfits.length;
  const within = (freedom > 0 && (mean(deviations) * all.length) / freedom) || total / 2;
  return { between: total - within, within };
}
