import type { Fit } from "../../model/fit-result.ts";
import { likeliestSubpopulation } from "../../model/mixture.ts";
import type { Model } from "../../model/model.ts";
import { randomVariables } from "../../model/parameters.ts";
import { dot } from "../dense.ts";
import { runtime } from "../graph/runtime.ts";
import { decorrelateGroups } from "./decorrelate-groups.ts";
import { etaCovariances } from "./eta-covariances.ts";
import { fittedModel, loadingsOf } from "./fitted-model.ts";
import { lineariser } from "./linearisation.ts";

/** Shrinkages are in percent, on the scale of the standard deviation, and null where they are undefined. */
export interface EtaStatistics {
  readonly name: string;
  /** How many individuals count. */
  readonly individuals: number;
  /** ETABAR */
  readonly mean: number;
  readonly standardError: number;
  /** From the spread of the modes. Negative when that is wider than omega. */
  readonly shrinkage: number | null;
  /** From the conditional variances (EBV). */
  readonly varianceShrinkage: number | null;
}

export interface EpsilonStatistics {
  readonly name: string;
  readonly shrinkage: number | null;
}

export interface Shrinkage {
  readonly etas: readonly EtaStatistics[];
  readonly epsilons: readonly EpsilonStatistics[];
}

/**
 * By NONMEM's definitions, in the model's order. Individuals without observations never count, nor under
 * `ETASTYPE=1` or a mixture those whose observations do not depend on the eta. An epsilon counts the predictions
 * that it enters, and with one of a level-two record all of them, decorrelated. Given a subpopulation, only its
 * members count.
 */
export function shrinkage(model: Model, fit: Fit, subpopulation?: number): Shrinkage {
  const isMember = (i: number): boolean =>
    subpopulation === undefined ||
    likeliestSubpopulation(fit.individuals[i]!.subpopulations) === subpopulation;
  const fitted = fittedModel(model, fit);
  const { omegaFactor, sigmaFactor, etaCount, places } = fitted;
  const linearise = lineariser(fitted, "observations");
  const names = randomVariables(model.sigma);
  const squares = names.map((): number[] => []);
  const informed = fitted.modes.map((_, i) => {
    if (!isMember(i)) return [];
    const rows = linearise(i, "mode");
    const weights = fitted.interaction ? rows : linearise(i, "zero");
    const kept = [...rows.keys()].filter((j) => rows[j]!.isPrediction && !rows[j]!.isSkipped);
    const shared = kept.map((j) => ({
      residual: rows[j]!.dv - rows[j]!.f,
      loadings: new Float64Array(0),
      group: rows[j]!.group,
      ownLoadings: loadingsOf(sigmaFactor, weights[j]!.h),
    }));
    const standardised = shared.some(({ group }, at) => group === shared[at - 1]?.group)
      ? decorrelateGroups(shared)
      : kept.map((j, at) => shared[at]!.residual / Math.sqrt(weights[j]!.v));
    for (const [m, own] of squares.entries()) {
      const entered = new Set(kept.filter((j) => weights[j]!.h[m] !== 0).map((j) => rows[j]!.group));
      for (const [at, { group }] of shared.entries())
        if (entered.has(group)) own.push(standardised[at]! ** 2);
    }
    return places.map((place) => rows.some(({ g, dh }) => g[place] || dh.some((slopes) => slopes[place])));
  });

  const options = model.estimation.flatMap((step) => step.otherOptions);
  const onlyInformed =
    model.mixture !== undefined || /= *1$/.test(options.findLast((option) => /^ETAST/i.test(option)) ?? "");
  const covariances = etaCovariances(model, fit);
  const etas = randomVariables(model.omega).map((name, k): EtaStatistics => {
    const counted = [...covariances.keys()].filter(
      (i) => isMember(i) && covariances[i] && (!onlyInformed || informed[i]![k]),
    );
    const values = counted.map((i) => fit.individuals[i]!.etas[k]!);
    const n = values.length;
    const centre = mean(values) || 0;
    const spread = mean(values.map((value) => (value - centre) ** 2)) || 0;
    const omega = varianceOf(omegaFactor, places[k]!, etaCount);
    return {
      name,
      individuals: n,
      mean: centre,
      standardError: Math.sqrt(spread / n) || 0,
      shrinkage: n > 1 ? percent((spread * n) / (n - 1) / omega) : null,
      varianceShrinkage: percent(Math.max(0, 1 - mean(counted.map((i) => covariances[i]![k]![k]!)) / omega)),
    };
  });
  const epsilons = names.map((name, m) => ({
    name,
    shrinkage: varianceOf(sigmaFactor, m, names.length) > 0 ? percent(mean(squares[m]!)) : null,
  }));
  return { etas, epsilons };
}

/** Of the two-sided normal test that the eta's true mean is zero. */
export function etaMeanPValue({ mean, standardError }: EtaStatistics): number {
  return standardError > 0 ? 2 * runtime.normalCdf(-Math.abs(mean) / standardError) : 1;
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** NaN for the place -1. */
function varianceOf(factor: Float64Array, place: number, size: number): number {
  const row = factor.subarray(place * size, (place + 1) * size);
  return place < 0 ? Number.NaN : dot(row, row, size);
}

function percent(varianceRatio: number): number | null {
  return Number.isFinite(varianceRatio) ? 100 * (1 - Math.sqrt(varianceRatio)) : null;
}
