import type { Model } from "../model/model.ts";
import { type Estimates, withInitialEstimates } from "../model/parameters.ts";
import type { IndividualEtas } from "../modeling/covariance-blocks.ts";
import { dependentVariables } from "../modeling/dependent-variables.ts";
import { drugPart } from "../modeling/drug-part.ts";
import { followUpTime } from "../modeling/follow-up-time.ts";
import { metaboliteDvid } from "../modeling/metabolite.ts";
import { predictionOf } from "../modeling/prediction.ts";
import { firstSampleTime } from "../modeling/typical-data.ts";
import { PooledStart } from "./pooled-start.ts";

/** Between neighbours on the grid of the metabolite's rate constant. */
const gridStep = 2.5;
const firstPassShares = [0.1, 0.5];
/** A first peripheral's clearance and volume, over the metabolite's own. */
const peripheralSizes = [
  [1, 0.05],
  [1, 1],
  [0.2, 3],
] as const;

/** The estimated thetas that only the metabolite reads, and that are positive by their bounds. */
function ownThetas(model: Model): Estimates {
  const drug = predictionOf(drugPart(model)).all.theta;
  const { theta } = predictionOf(model).all;
  return Object.fromEntries(
    model.thetas
      .filter(({ name, fixed, lower = -1 }) => theta.has(name) && !drug.has(name) && !fixed && lower >= 0)
      .map(({ name, init }) => [name, init]),
  );
}

const lastLike = (own: Estimates, pattern: RegExp): string =>
  Object.keys(own).findLast((name) => pattern.test(name)) ?? "";

function bestOf(pooled: PooledStart, starts: readonly Estimates[]): Estimates {
  const misfits = starts.map((start) => pooled.misfit(start));
  return starts[misfits.indexOf(Math.min(...misfits))] ?? {};
}

/**
 * Starts a metabolite that was just added from its own observations. Its rate constant runs over a grid laid
 * out from the sampling times, and at each its volume follows from the mean residual, whatever the level.
 */
export function startMetabolite(model: Model, etas: IndividualEtas | undefined): Model {
  const pooled = new PooledStart(model, etas);
  const own = ownThetas(model);
  const [clearance, volume] = [lastLike(own, /^POP_CLM\d*$/), lastLike(own, /^POP_VM\d*$/)];
  const share = lastLike(own, /^POP_FPRE\d*$/);
  const records = dependentVariables(model).find(({ dvid }) => dvid === metaboliteDvid)?.records ?? [];
  const [slowest, fastest] = [0.1 / followUpTime(model), 5 / firstSampleTime(model)];
  const count = Math.ceil(Math.log(fastest / slowest) / Math.log(gridStep)) + 1;
  const starts = Array.from({ length: count }, (_, step) => slowest * gridStep ** step).flatMap((rate) =>
    (share ? firstPassShares.map((value) => ({ [share]: value })) : [{}]).map((firstPass): Estimates => {
      const sized = (size: number): Estimates => ({ ...firstPass, [clearance]: rate * size, [volume]: size });
      const ratios = pooled.logRatios(sized(own[volume] ?? 1));
      const sorted = Float64Array.from(records.flatMap((at) => ratios.get(at) ?? [])).sort();
      return sized((own[volume] ?? 1) / Math.exp(sorted[sorted.length >> 1] || 0));
    }),
  );
  return withInitialEstimates(model, pooled.refine(bestOf(pooled, starts)));
}

/** Starts the peripheral that was just added at the best of a few sizes, and adapts the rest of the metabolite. */
export function startMetabolitePeripheral(model: Model, etas: IndividualEtas | undefined): Model {
  const pooled = new PooledStart(model, etas);
  const own = ownThetas(model);
  const [clearance, volume] = [lastLike(own, /^POP_QPM\d/), lastLike(own, /^POP_VPM\d/)];
  const starts = peripheralSizes.map(([exchange, size]) =>
    pooled.refine({
      ...own,
      [clearance]: (own[clearance] ?? 1) * exchange,
      [volume]: ((own[volume] ?? 1) * size) / peripheralSizes[0][1],
    }),
  );
  return withInitialEstimates(model, bestOf(pooled, starts));
}
