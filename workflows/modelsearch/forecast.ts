import { structureInMfl } from "../../src/mfl/model-features.ts";
import { featureKey } from "../../src/mfl/print.ts";
import {
  allCombinations,
  applyPath,
  baseChanges,
  featuresToTry,
  hasTransits,
  nextFeatures,
  type Path,
  type Structure,
} from "../../src/search/structures.ts";
import type { Forecast, Prospect } from "../tool.ts";
import { allometryIn, type ModelsearchOptions, spaceOf } from "./options.ts";

/** The candidates do not depend on any result, so their number is known. */
export function forecast(options: ModelsearchOptions, prospect: Prospect): Forecast {
  const { algorithm, "iiv-strategy": iivStrategy } = options;
  const space = spaceOf(options, prospect.model);
  const own = structureInMfl(prospect.model);
  const changes = baseChanges(space, own);
  const base = applyPath(own, changes);
  const features = featuresToTry(space, base);
  const combinations = allCombinations(base, features);
  const candidates =
    algorithm === "exhaustive"
      ? combinations.length
      : stepwiseFits(base, features, algorithm === "reduced_stepwise");
  const fits = candidates + Number(changes.length > 0 || allometryIn(space) !== undefined);

  const structures = [base, ...combinations.map((path) => applyPath(base, path))];
  const largest = structures.reduce((most, structure) => Math.max(most, parameterCount(structure)), 0);
  const parameters = prospect.parameters + Math.max(largest - parameterCount(own), 0);
  const delayEtas = Number(structures.some((structure) => structure.some(isDelay)));
  const etas = {
    no_add: prospect.etas,
    absorption_delay: Math.min(prospect.etas + delayEtas, Math.max(parameters, prospect.etas)),
    add_diagonal: Math.max(parameters, prospect.etas),
    fullblock: Math.max(parameters, prospect.etas),
  }[iivStrategy];
  const explosion = {
    cause: `${features.length} structural features make ${candidates} candidates.`,
    remedy: `${algorithm === "exhaustive" ? "Name" : "Set algorithm to exhaustive, or name"} fewer features in search-space.`,
  };
  return { least: fits, most: fits, explosion, handsOn: { parameters, etas } };
}

/** Counts the paths to each set of features instead of listing them, since there may be very many. */
function stepwiseFits(base: Structure, features: Path, merges: boolean): number {
  let fits = 0;
  let layer: { path: Path; models: number }[] = [{ path: [], models: 1 }];
  while (layer.length > 0) {
    const next = new Map<string, { path: Path; models: number }>();
    for (const { path, models } of layer) {
      for (const feature of nextFeatures(base, features, path)) {
        const key = [...path, feature].map(featureKey).sort().join();
        next.set(key, {
          path: [...path, feature],
          models: merges ? 1 : models + (next.get(key)?.models ?? 0),
        });
        fits += models;
      }
    }
    layer = [...next.values()];
  }
  return fits;
}

function isDelay(feature: Structure[number]): boolean {
  return feature.mode === "ON" || feature.mode === "SEQ-ZO-FO" || hasTransits(feature);
}

/** Of absorption, saturation and the peripherals. Transits without a depot share its one mean time. */
function parameterCount(structure: Structure): number {
  return structure.reduce((sum, feature) => {
    if (feature.category === "PERIPHERALS") return sum + 2 * feature.count;
    if (feature.category === "ELIMINATION")
      return sum + { FO: 0, ZO: 0, MM: 1, "MIX-FO-MM": 2 }[feature.mode];
    const shapes = feature.mode === "WEIBULL" || (feature.category === "TRANSITS" && feature.count === "N");
    const absorbs = feature.category === "ABSORPTION" && feature.mode !== "INST";
    return sum + Number(absorbs) + Number(shapes) + Number(isDelay(feature) && feature.mode !== "NODEPOT");
  }, 0);
}
