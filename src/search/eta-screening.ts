import { findColumn } from "../data/dataset.ts";
import type { Individual } from "../data/events.ts";
import { etaCovariances } from "../engine/diagnostics/eta-covariances.ts";
import type { SampledFit } from "../engine/settings.ts";
import { eventsOf, type Model, rolesOf } from "../model/model.ts";
import { randomVariables } from "../model/parameters.ts";
import type { CovariateEffect } from "../modeling/covariate-effects.ts";
import { covariateValues } from "../modeling/covariate-values.ts";
import { iivEtas } from "../modeling/etas.ts";
import { betweenSubjectEtas } from "../modeling/individual-parameters.ts";
import { isSamePair } from "./covariate-scope.ts";
import { type EtaSample, type Regression, type RegressionMethod, regressEtas } from "./eta-regression.ts";
import { pValue } from "./likelihood-ratio.ts";
import { groupTies } from "./ranking.ts";

export interface ScreeningRule {
  readonly method: RegressionMethod;
  readonly criterion: "bic" | "lrt";
  readonly alpha: number;
  /** Off: each covariate is judged alone. */
  readonly stepwise: boolean;
  /** Of one parameter, those included before among them. */
  readonly mostCovariates: number;
}

/** A regression with one more effect than its parent. */
export interface Screened extends Regression {
  readonly effect: CovariateEffect;
  /** The effects of the parent. */
  readonly given: readonly CovariateEffect[];
  readonly drop: number;
  readonly bicDrop: number;
  readonly p: number;
  readonly selected: boolean;
}

/** Whether a straight line in the eta can stand for the effect. */
export function isScreenable({ form, operator }: CovariateEffect): boolean {
  return operator === "*" && ["EXP", "CAT", "LIN", "POW"].includes(form);
}

/** The eta whose draws speak for the parameter. */
export function screenedEta(model: Model, parameter: string): string | undefined {
  const varying = betweenSubjectEtas(model);
  return iivEtas(model).find((each) => each.parameter === parameter && varying.includes(each.eta))?.eta;
}

/** Regresses each parameter's drawn etas on its open effects. Returns every regression tried. */
export function screenEffects(
  model: Model,
  fit: SampledFit,
  { open, included }: Readonly<Record<"open" | "included", readonly CovariateEffect[]>>,
  rule: ScreeningRule,
): Screened[] {
  const { individuals, observed } = eventsOf(model);
  const { etaDraws } = fit;
  if (!etaDraws) throw new RangeError(`The fit of ${model.name} has no draws.`);
  const informative = individuals
    .map((individual, index) => ({ ...individual, index }))
    .filter(({ start, end }) => observed.subarray(start, end).includes(1));
  const covariances = rule.method === "wls" ? etaCovariances(model, fit) : [];
  const columns = new Map(open.map((effect) => [effect, regressors(model, informative, effect)]));
  return [...new Set(open.map(({ parameter }) => parameter))].flatMap((parameter) => {
    const k = randomVariables(model.omega).indexOf(screenedEta(model, parameter) ?? "");
    const samples = informative.map(
      ({ index }): EtaSample => ({
        draws: (etaDraws[index] ?? []).map((etas) => etas[k] ?? 0),
        variance: covariances[index]?.[k]?.[k] ?? 1,
      }),
    );
    const own = (effects: readonly CovariateEffect[]): CovariateEffect[] =>
      effects.filter((effect) => effect.parameter === parameter);
    const regress = (effects: readonly CovariateEffect[]): Regression =>
      regressEtas(
        samples,
        effects.flatMap((effect) => columns.get(effect) ?? []),
        rule.method,
      );
    return select(own(open), [], rule.mostCovariates - own(included).length, regress, rule);
  });
}

function select(
  open: readonly CovariateEffect[],
  given: readonly CovariateEffect[],
  room: number,
  regress: (effects: readonly CovariateEffect[]) => Regression,
  rule: ScreeningRule,
): Screened[] {
  if (room <= 0 || open.length === 0) return [];
  const parent = regress(given);
  const tried = open.map((effect) => {
    const regression = regress([...given, effect]);
    const drop = parent.ofv - regression.ofv;
    const p = pValue(drop, regression.coefficients - parent.coefficients);
    return { ...regression, effect, given, drop, bicDrop: parent.bic - regression.bic, p };
  });
  const byBic = rule.criterion === "bic";
  const passing = groupTies(
    tried.filter(({ bicDrop, p }) => (byBic ? bicDrop > 0 : p < rule.alpha)),
    ({ bic, p, drop }) => (byBic ? bic : p > 0 ? Math.log(p) : -drop),
  )
    .flat()
    .map(({ effect }) => effect);
  const chosen = passing
    .filter((effect) => passing.find((other) => isSamePair(other, effect)) === effect)
    .slice(0, rule.stepwise ? 1 : room);
  const round = tried.map((each) => ({ ...each, selected: chosen.includes(each.effect) }));
  const [best] = chosen;
  if (!best || !rule.stepwise) return round;
  const rest = open.filter((effect) => !isSamePair(effect, best));
  return [...round, ...select(rest, [...given, best], room - 1, regress, rule)];
}

/**
 * Each individual's mean over its records: of the centred covariate, or of an indicator for each level but the
 * reference. A missing value gives 0, as the effect is then 1.
 */
function regressors(
  model: Model,
  individuals: readonly Individual[],
  { covariate, form }: CovariateEffect,
): number[][] {
  const column = findColumn(model.dataset, covariate) ?? new Float64Array();
  const { levels, commonest, median } = covariateValues(model, covariate);
  const { missingValue } = rolesOf(model);
  const means = (term: (value: number) => number): number[] =>
    individuals.map(
      ({ start, end }) =>
        column
          .subarray(start, end)
          .reduce((sum, value) => sum + (value === missingValue ? 0 : term(value)), 0) /
        (end - start),
    );
  if (form === "CAT")
    return levels
      .filter((level) => level !== commonest)
      .map((level) => means((value) => Number(value === level)));
  return [means((value) => (form === "POW" ? Math.log(value / median) : value - median))];
}
