import { allObservations } from "../data/analytes.ts";
import { findColumn } from "../data/dataset.ts";
import { add } from "../model/expression.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { withInitialEstimates } from "../model/parameters.ts";
import { outputView } from "../modeling/dependent-variables.ts";
import { setElimination } from "../modeling/elimination.ts";
import { eliminationParts } from "../modeling/elimination-terms.ts";
import { followUpTime } from "../modeling/follow-up-time.ts";
import { toConcentration } from "../modeling/observation-scale.ts";
import { predictionOf } from "../modeling/prediction.ts";
import { probe, traceAmount, typicalValue } from "../modeling/probe.ts";
import { rescaleParameter } from "../modeling/rescale.ts";
import { clearanceParameter, eliminationRate } from "../modeling/roles.ts";
import { concentrationRange, halfSaturation } from "../modeling/saturation.ts";
import type { TmddValues } from "../modeling/tmdd.ts";
import type { DvTypes, TmddType } from "../modeling/tmdd-kinds.ts";
import { PooledStart } from "./pooled-start.ts";

/** The grids of rate constants are per this share of the follow-up: per day, in a study of four weeks. */
const gridTime = 1 / 28;
const degradations = [0.5623, 17.28];
/** Over the drug's highest concentration, or over the target's first where that is measured. */
const baselines = { drug: [0.001, 0.01, 0.1, 1], target: [0.1, 0.3, 1, 3] };
const dissociations = { FULL: [0.1, 1, 10, 100], CR: [0.5623, 17.78], none: [0, 17.78] };

/** What the model of the drug alone says of its target. */
interface Saturation {
  /** The rate constant of the elimination that does not saturate. */
  readonly linear: number;
  readonly km: number;
  /** In concentration per time. */
  readonly vmax: number;
}

function saturationOf(model: Model): Saturation {
  const { lowest, typical, highest } = concentrationRange(model);
  const { linear, saturable } = eliminationParts(model);
  const rates = probe(model, { amount: traceAmount });
  const plain = linear.reduce((sum, rate) => sum + rates(rate), 0);
  if (saturable.length === 0) {
    const km = Math.sqrt(lowest * typical);
    return { linear: plain / 2, km, vmax: (plain * typical) / 2 };
  }
  const found = halfSaturation(model, saturable.reduce(add));
  const vmax = found * rates(saturable.reduce(add));
  // A pathway that a fit has all but switched off would stay so.
  return {
    linear: Math.max(plain, (0.3 * vmax) / (found + highest)),
    km: Math.min(Math.max(found, lowest), highest),
    vmax: Math.max(vmax, 0.1 * plain * typical),
  };
}

/** The drug with only the elimination that does not saturate, since the target is to explain the rest. */
export function withLinearElimination(model: Model): Model {
  const plain = setElimination(model, "FO");
  const clearance = clearanceParameter(plain);
  const factor = saturationOf(model).linear / typicalValue(plain, eliminationRate(plain));
  return clearance ? rescaleParameter(plain, clearance, factor) : plain;
}

/** The median over subjects of their first observation of the target. */
function firstTarget(model: Model, { target, target_tot = target }: DvTypes): number | undefined {
  const [dv, dvids] = [findColumn(model.dataset, "DV"), findColumn(model.dataset, "DVID")];
  if (!dv || !dvids || target_tot === undefined) return undefined;
  const observed = allObservations(model.dataset);
  const firsts = eventsOf(model).individuals.flatMap(({ start, end }) => {
    const own = [...dv.subarray(start, end)].filter(
      (_, at) => observed[start + at] && dvids[start + at] === target_tot,
    );
    return own.map((value) => toConcentration(outputView(model), value)).find((value) => value > 0) ?? [];
  });
  return firsts.sort((a, b) => a - b)[firsts.length >> 1];
}

/** Eight starts, R_0 varying fastest. Each eliminates at first as the model of the drug alone does. */
export function qssGrid(model: Model, dvTypes: DvTypes = {}): TmddValues[] {
  const { km, vmax } = saturationOf(model);
  const unit = gridTime * followUpTime(model);
  const measured = firstTarget(model, dvTypes);
  const levels = measured
    ? baselines.target.map((share) => share * measured)
    : baselines.drug.map((share) => share * concentrationRange(model).highest);
  return degradations.flatMap((rate) =>
    levels.map((level) => ({ R_0: level, KDEG: rate / unit, KINT: vmax / level, KDC: km })),
  );
}

/**
 * The starts of another type, from the QSS fit. Binding keeps its constant, (KOFF + KINT)/KON. Without
 * dissociation the first start does so too, and the second binds as fast as CR's.
 */
export function variantGrid(model: Model, type: TmddType, qss: TmddValues): TmddValues[] {
  const { KDC = 1, KINT = 1 } = qss;
  if (type === "WAGNER" || type === "MMAPP") return [{ ...qss, KM: KDC }];
  const unit = gridTime * followUpTime(model);
  return dissociations[type === "FULL" || type === "CR" ? type : "none"].map((rate) => ({
    ...qss,
    KOFF: rate / unit,
    KON: (rate / unit + KINT) / KDC,
  }));
}

/** Pooled minima whose sums of squares differ by less than this share are taken for the same. */
const sameMisfit = 0.005;
/** Beyond this multiple of the lowest pooled sum of squares, a start is not worth a fit. */
const hopelessMisfit = 1.25;
export const mostStarts = 3;

/**
 * Takes each model to its nearest pooled minimum, and keeps the few that are distinct and promising, in their
 * order. From far away a fit is many times slower, because the individuals' etas then have several modes.
 */
export function promisingStarts(models: readonly Model[]): Model[] {
  const refined = models.map((model) => {
    const { theta } = predictionOf(model).all;
    const positive = model.thetas.filter(({ name, lower = -1 }) => theta.has(name) && lower >= 0);
    const pooled = new PooledStart(model, undefined);
    const estimates = pooled.refine(Object.fromEntries(positive.map(({ name, init }) => [name, init])));
    return { model: withInitialEstimates(model, estimates), misfit: pooled.misfit(estimates) };
  });
  const kept: typeof refined = [];
  for (const each of refined.toSorted((a, b) => a.misfit - b.misfit || 0)) {
    const [best = each, last] = [kept[0], kept.at(-1)];
    const isNew = !last || each.misfit > last.misfit * (1 + sameMisfit);
    if (isNew && kept.length < mostStarts && !(each.misfit > best.misfit * hopelessMisfit)) kept.push(each);
  }
  return refined.filter((each) => kept.includes(each)).map(({ model }) => model);
}
