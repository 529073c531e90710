import { dot } from "../dense.ts";
import { type Normal, place } from "./conditional-density.ts";
import type { Conditional } from "./expectation.ts";
import type { NormalRule } from "./normal-rule.ts";
import type { Problem } from "./problem.ts";

/** A sample with less than this share of the weight is not worth the passes of a score. */
const negligible = 1e-9;

export interface Weighted extends Conditional {
  /** How many independent draws from the conditional distribution the samples are worth. */
  readonly worth: number;
}

/** Importance samples for the selected individual. The moments are z's. Writes the mean score, if given room. */
export function weigh(
  problem: Problem,
  normal: Normal,
  { points, weights }: NormalRule,
  score: Float64Array | null,
): Weighted {
  const { density, etaCount: n } = problem;
  const count = weights.length;
  const u = new Float64Array(n);
  const sample = new Float64Array(score?.length ?? 0);
  // −2·ln of each weight. The sums of scores are relative to the lowest so far.
  const deviances = new Float64Array(count);
  let lowest = Infinity;
  let scored = 0;
  for (let s = 0; s < count; s++) {
    place(normal, points, s * n, u);
    let deviance = density.at(u) - 2 * Math.log(weights[s]!);
    for (let k = 0; k < n; k++) deviance -= points[s * n + k]! ** 2;
    deviances[s] = deviance;
    if (deviance < lowest) {
      const scale = Math.exp((deviance - lowest) / 2);
      for (let c = 0; c < sample.length; c++) score![c]! *= scale;
      scored *= scale;
      lowest = deviance;
    }
    const weight = score ? Math.exp((lowest - deviance) / 2) : 0;
    if (!(weight > negligible) || !problem.score.at(u, sample)) continue;
    for (let c = 0; c < sample.length; c++) score![c]! += weight * sample[c]!;
    scored += weight;
  }
  for (let c = 0; c < sample.length; c++) score![c]! /= scored;

  const shares = deviances.map((deviance) => Math.exp((lowest - deviance) / 2));
  const total = shares.reduce((sum, share) => sum + share, 0);
  const [mean, covariance] = [new Float64Array(n), new Float64Array(n * n)];
  let variance = 0;
  for (let s = 0; s < count; s++) {
    shares[s]! /= total;
    for (let k = 0; k < n; k++) mean[k]! += shares[s]! * points[s * n + k]!;
  }
  for (let s = 0; s < count; s++) {
    for (let k = 0; k < n; k++) u[k] = points[s * n + k]! - mean[k]!;
    for (let a = 0; a < n; a++)
      for (let b = 0; b < n; b++) covariance[a * n + b]! += shares[s]! * u[a]! * u[b]!;
    // A point and its mirror image are one draw.
    const mirror = s + count / 2;
    if (mirror < count && n > 0) variance += 4 * (shares[s]! + shares[mirror]! - 2 * weights[s]!) ** 2;
  }
  let ofv = lowest - 2 * Math.log(total);
  for (let k = 0; k < n; k++) ofv -= 2 * Math.log(normal.factor[k * n + k]!);
  return {
    ofv: lowest < Infinity ? ofv : Infinity,
    mean,
    covariance,
    variance,
    worth: 1 / dot(shares, shares, count),
  };
}
