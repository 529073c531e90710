import type { Restart } from "../engine/settings.ts";
import { symbol } from "../model/expression.ts";
import type { Fit } from "../model/fit-result.ts";
import type { Model } from "../model/model.ts";
import {
  type Estimates,
  estimatedParameters,
  listParameters,
  type Parameter,
  withInitialEstimates,
} from "../model/parameters.ts";
import { dependencies } from "../modeling/dataflow.ts";
import { outputView } from "../modeling/dependent-variables.ts";
import { proportionalVariance } from "../modeling/error-kind.ts";
import { structuralFeatures } from "../modeling/features.ts";
import { lowestConcentration } from "../modeling/observation-scale.ts";
import { negligiblePeripheral } from "../modeling/peripherals.ts";
import { halfSaturationParameter } from "../modeling/roles.ts";
import type { ErrorFeature } from "./cwres-screening.ts";
import { addErrorFeature } from "./error-features.ts";
import type { Contender } from "./ranking.ts";

/*
 * A model that contains its parent cannot fit worse than it. If its fit does, that is a local minimum, and
 * it starts again from the parent's optimum with the addition switched nearly off.
 */

/** How far above its parent's OFV a fit may end without a second start. */
const slack = 0.05;
const tinyVariance = 1e-5;
const tinyCorrelation = 1e-4;
/** Of a new delay's usual start. */
const tinyShare = 1e-3;

const from = (parent: Fit, estimates: Estimates): Restart[] => [{ estimates, above: parent.ofv + slack }];

/** For a child with the same structure. Empty unless it has every eta and covariance of its parent. */
export function variabilityRestarts({ model, result }: Contender, child: Model): Restart[] {
  if (result.status !== "fitted") return [];
  const estimates = atOptimum({ model, result }, child);
  return estimates ? from(result, estimates) : [];
}

/** Empty unless the child is its parent with more: a delay, one peripheral, or a second way of elimination. */
export function structuralRestarts({ model, result }: Contender, child: Model): Restart[] {
  const [before, after] = [structuralFeatures(model), structuralFeatures(child)];
  const addedPeripherals = after.peripherals - before.peripherals;
  const sameTransits =
    after.transits.count === before.transits.count && after.transits.depot === before.transits.depot;
  const contains =
    (addedPeripherals === 0 || addedPeripherals === 1) &&
    (after.absorption === before.absorption ||
      (before.absorption === "FO" && after.absorption === "SEQ-ZO-FO")) &&
    (after.elimination === before.elimination ||
      (after.elimination === "MIX-FO-MM" && before.elimination !== "ZO")) &&
    (after.lagTime || !before.lagTime) &&
    (sameTransits || (before.absorption === "FO" && before.transits.count === 0 && after.transits.depot));
  if (!contains || result.status !== "fitted") return [];
  const inherited = atOptimum({ model, result }, child);
  if (!inherited) return [];
  // KM and the number of transits only shape what other parameters switch off.
  const km = halfSaturationParameter(child);
  const shaping = dependencies(child, ...(km ? [symbol(km)] : [])).theta;
  const added = child.thetas.filter(
    ({ name, init, fixed, lower = 0 }) =>
      !fixed && !Object.hasOwn(inherited, name) && !shaping.has(name) && init * tinyShare > lower,
  );
  return from(result, {
    ...Object.fromEntries(added.map(({ name, init }) => [name, init * tinyShare])),
    ...(addedPeripherals === 1 && negligiblePeripheral(child)),
    ...inherited,
  });
}

/** The same extension, made at the parent's very optimum and with the values at which it does nothing. */
export function errorRestarts(
  { model, result }: Contender<Fit>,
  feature: ErrorFeature,
  dvid?: number,
): Restart[] {
  const optimum = withInitialEstimates(model, result.estimates);
  const view = outputView(optimum, dvid);
  const neutral = addErrorFeature(
    optimum,
    feature,
    {
      omega: tinyVariance,
      theta: feature.kind === "power" ? 0 : 1,
      sigma_prop: 1,
      sigma_add: (tinyVariance * lowestConcentration(view) ** 2) / proportionalVariance(view),
    },
    dvid,
  );
  return from(result, Object.fromEntries(estimatedParameters(neutral).map(({ name, init }) => [name, init])));
}

/** Omegas go by their etas, since a covariance may change its name with its block. */
function identity({ kind, name, variables }: Parameter): string {
  return kind === "omega" && variables ? `omega ${variables.toSorted().join()}` : name;
}

/** The parent's estimates under the child's names, and tiny new omegas. Undefined if the child lacks one. */
function atOptimum({ model, result }: Contender<Fit>, child: Model): Estimates | undefined {
  const own = estimatedParameters(child);
  const values = new Map(listParameters(model).map((p) => [identity(p), result.estimates[p.name] ?? p.init]));
  if (!estimatedParameters(model).every((p) => own.some((each) => identity(each) === identity(p))))
    return undefined;
  const variance = (eta: string): number => values.get(`omega ${eta},${eta}`) || tinyVariance;
  return Object.fromEntries(
    own.flatMap((parameter): [string, number][] => {
      const known = values.get(identity(parameter));
      if (parameter.kind !== "omega" || !parameter.variables)
        return known === undefined ? [] : [[parameter.name, known]];
      const [first, second] = parameter.variables;
      const tiny = (first === second ? 1 : tinyCorrelation) * Math.sqrt(variance(first) * variance(second));
      return [[parameter.name, known || tiny]];
    }),
  );
}
