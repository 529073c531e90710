import type { Symbols } from "../../src/mfl/expand.ts";
import { symbolsOf } from "../../src/mfl/model-features.ts";
import { parameterSymbols } from "../../src/mfl/search-space.ts";
import type { CovariateEffect } from "../../src/modeling/covariate-effects.ts";
import { iivEtas } from "../../src/modeling/etas.ts";
import { individualParameters } from "../../src/modeling/individual-parameters.ts";
import { covariateScope, effectsOffered } from "../../src/search/covariate-scope.ts";
import { isScreenable } from "../../src/search/eta-screening.ts";
import type { Forecast, Prospect } from "../tool.ts";
import { type CovsearchOptions, spaceOf } from "./options.ts";
import { usesSamba } from "./samba/options.ts";
import { planStages } from "./stages.ts";

/** Few effects ever enter, so the size of one step says more than the bound on all. */
const manyEffects = 200;

export function forecast(options: CovsearchOptions, prospect: Prospect): Forecast {
  const { model, isInput } = prospect;
  const space = spaceOf(options);
  const mandatoryOnly = options["mandatory-only"];
  const scope = isInput ? covariateScope(model, space, mandatoryOnly) : undefined;
  const offered = effectsOffered(space, widestSymbols(prospect));
  const tested = scope?.tested ?? offered.filter(({ optional }) => optional && !mandatoryOnly);
  const start = Number(scope ? scope.added.length + scope.removed.length > 0 : offered.length > 0);
  const stages = planStages({ log: () => {} }, tested, options["mechanistic-covariates"]);
  if (usesSamba(options)) {
    // Its start and its result, and a step for each pair when they enter one at a time.
    const limit = options["max-steps"] < 0 ? Infinity : options["max-steps"];
    const steps = stages.reduce((sum, { effects }) => sum + Math.min(limit, formsByPair(effects).size), 0);
    const samples = stages.some(({ effects }) => effects.some(isScreenable));
    return { least: isInput ? start + Number(samples) : 0, most: start + (samples ? steps + 2 : 0) };
  }
  const most = stages.reduce((sum, { effects }) => sum + mostFits(effects, options), start);
  const least = isInput ? start + (options["max-steps"] === 0 ? 0 : tested.length) : 0;
  if (tested.length <= manyEffects) return { least, most };
  const cause = `Each forward step tests up to ${tested.length} effects.`;
  const remedy = options["adaptive-scope-reduction"]
    ? "Name fewer in search-space, or set max-steps."
    : "Set adaptive-scope-reduction, or name fewer in search-space.";
  return { least, most, explosion: { cause, remedy } };
}

function formsByPair(effects: readonly CovariateEffect[]): Map<string, number> {
  const forms = new Map<string, number>();
  for (const { parameter, covariate } of effects) {
    const pair = `${parameter} ${covariate}`;
    forms.set(pair, (forms.get(pair) ?? 0) + 1);
  }
  return forms;
}

/** When every step includes an effect, those with the fewest forms first, and every step removes one. */
function mostFits(effects: readonly CovariateEffect[], options: CovsearchOptions): number {
  const forms = formsByPair(effects);
  const limit = options["max-steps"] < 0 ? forms.size : options["max-steps"];
  const adaptive = options["adaptive-scope-reduction"];
  const entering = [...forms.values()].sort((a, b) => a - b).slice(0, adaptive ? 2 * limit : limit);
  let [fits, open] = [0, effects.length];
  for (const [step, leaving] of entering.entries()) {
    const removals = options.algorithm !== "scm-forward" && step < limit ? entering.length - step : 0;
    fits += open + removals;
    open -= leaving;
  }
  // The step that ends the forward phase is followed by the retest.
  return fits + (adaptive && limit > 0 ? effects.length : 0);
}

/** The model's symbols, with placeholders for the parameters and etas that earlier steps may add. */
function widestSymbols({ model, etas, parameters }: Prospect): Symbols {
  const symbols = symbolsOf(model);
  const room = parameters - individualParameters(model).length;
  const widened = parameterSymbols.map((name) => {
    const own = symbols.parameters?.[name] ?? [];
    const grows = ["PK", "ABSORPTION", "DISTRIBUTION"].includes(name) ? room : 0;
    const etasToCome = name === "PD_IIV" && own.length > 0 ? etas - iivEtas(model).length : grows;
    const length = Math.max(0, name === "IIV" || name === "PK_IIV" ? etas - own.length : etasToCome);
    return [name, [...own, ...Array.from({ length }, (_, index) => `?${index}`)]];
  });
  return { ...symbols, parameters: Object.fromEntries(widened) };
}
