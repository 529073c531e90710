import { runtime } from "../graph/runtime.ts";
import { RowKind } from "../program/response.ts";
import type { DataTerms } from "./data-terms.ts";

/** What NONMEM adds for a likelihood of zero. */
const impossible = 10000;
/** Below this z, six terms of Φ's asymptotic series are exact to rounding. Φ itself underflows at −38. */
const farTail = -30;
/** The −ln Y from which a record's squared score overstates its curvature in proportion, as for exp(−H) or Φ. */
const surprising = 5;
const logRootTwoPi = Math.log(2 * Math.PI) / 2;

/**
 * Adds the rows that hold a likelihood. Each is a function of its first value x, and adds w·∇x·∇xᵀ to M: for Φ(z)
 * the curvature of −ln Φ, and otherwise the squared score, whose mean is the information. It leaves 1/w in the
 * place of V, so that the row weighs like a prediction in the expected Hessian.
 */
export function addLikelihoodTerms(
  rows: Float64Array,
  count: number,
  rowLength: number,
  { all, slope, information }: DataTerms,
): void {
  const n = slope.length;
  for (let at = 0; at < count * rowLength; at += rowLength) {
    const kind = rows[at + rowLength - 1]!;
    if (kind === RowKind.prediction || kind === RowKind.correlated) continue;
    const x = rows[at]!;
    // ln Y, and its derivative by x as `score / scale`: 1/Y² overflows long before Y underflows.
    let logarithm = Number.NaN;
    let score = 0;
    let scale = 1;
    let weight = 0;
    if (kind === RowKind.probit) {
      const floor = rows[at + 1]!;
      const logCdf = logNormalCdf(x);
      logarithm = floor > 0 ? Math.log(Math.exp(logCdf) + floor) : logCdf;
      const share = Math.exp(logCdf - logarithm);
      const hazard = x < farTail ? -x / tailSeries(x) : Math.exp((-x * x) / 2 - logRootTwoPi - logCdf);
      if (share > 0 && hazard > 0) {
        score = share * hazard;
        weight = share * (x < -1e4 ? 1 : hazard * (x + hazard));
      }
    } else if (kind !== RowKind.invalid) {
      const isLogarithm = kind === RowKind.minusTwoLogLikelihood;
      logarithm = isLogarithm ? -x / 2 : Math.log(x);
      score = isLogarithm ? -0.5 : 1;
      scale = isLogarithm ? 1 : x;
      weight = (score * score) / Math.max(1, -logarithm / surprising);
    }
    const isImpossible = logarithm === -Infinity && kind !== RowKind.minusTwoLogLikelihood;
    all[0]! += isImpossible ? impossible : -2 * logarithm;
    const isFlat = isImpossible || score === 0;
    rows[at + 1] = isFlat ? Infinity : (scale * scale) / weight;
    if (isFlat) continue;
    for (let k = 0; k < n; k++) {
      const g = rows[at + 2 + k]! / scale;
      slope[k]! -= 2 * score * g;
      for (let l = 0; l < n; l++) information[k * n + l]! += weight * g * (rows[at + 2 + l]! / scale);
    }
  }
}

function logNormalCdf(z: number): number {
  if (z < farTail) return (-z * z) / 2 - logRootTwoPi + Math.log(tailSeries(z) / -z);
  return z > 0 ? Math.log1p(-runtime.normalCdf(-z)) : Math.log(runtime.normalCdf(z));
}

/** −z·Φ(z)/φ(z) for z far below zero (Abramowitz and Stegun 26.2.12). */
function tailSeries(z: number): number {
  const t = 1 / (z * z);
  return 1 - t * (1 - 3 * t * (1 - 5 * t * (1 - 7 * t * (1 - 9 * t * (1 - 11 * t)))));
}
