import type { Model } from "../model/model.ts";
import { type Estimates, withInitialEstimates } from "../model/parameters.ts";

/** Holds every parameter at its estimate. A prior then has nothing left to act on. */
export function fixAtEstimates(source: Model, estimates: Estimates): Model {
  const { prior: _, ...model } = withInitialEstimates(source, estimates);
  const fix = <T>(each: T): T => ({ ...each, fixed: true });
  return {
    ...model,
    thetas: model.thetas.map(fix),
    omega: model.omega.map(fix),
    sigma: model.sigma.map(fix),
  };
}
