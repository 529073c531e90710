import { InputError } from "../data/input-error.ts";
import { expandSpace, type Symbols } from "../mfl/expand.ts";
import { symbolsOf } from "../mfl/model-features.ts";
import type { SearchSpace } from "../mfl/search-space.ts";
import type { Model } from "../model/model.ts";
import { type CovariateEffect, effectObstacle, hasEffectTarget } from "../modeling/covariate-effects.ts";
import { isCategorical } from "../modeling/covariate-forms.ts";
import { covariateValues } from "../modeling/covariate-values.ts";
import { type ExistingEffect, effectsOn } from "../modeling/existing-effects.ts";

export interface OfferedEffect extends CovariateEffect {
  readonly optional: boolean;
}

type Effect = Omit<ExistingEffect, "removable">;

/** As `(CL-WT-exp)`, or `(CL-WT-exp-+)` for an additive effect. */
export function describeEffect({ parameter, covariate, form, operator }: Effect): string {
  return `(${parameter}-${covariate}-${form.toLowerCase()}${operator === "+" ? "-+" : ""})`;
}

export const describeEffects = (effects: readonly Effect[]): string => effects.map(describeEffect).join(";");

export const isSamePair = (first: Effect, second: Effect): boolean =>
  first.parameter === second.parameter && first.covariate === second.covariate;

const isSame = (first: Effect, second: Effect): boolean =>
  isSamePair(first, second) && first.form === second.form && first.operator === second.operator;

function inOrder(first: Effect, second: Effect): number {
  const keys = ["parameter", "covariate", "form", "operator"] as const;
  const key = keys.find((each) => first[each] !== second[each]);
  if (!key) return 0;
  return first[key] < second[key] ? -1 : 1;
}

/** Sorted by parameter, covariate, form and operator. */
export function effectsOffered(space: SearchSpace, symbols: Symbols): OfferedEffect[] {
  return expandSpace(space, symbols)
    .flatMap((feature): OfferedEffect[] => {
      if (feature.category !== "COVARIATE") return [];
      const { parameter, covariate, form, operator, optional } = feature;
      if (form !== "CUSTOM") return [{ parameter, covariate, form, operator, optional }];
      throw new InputError("CUSTOM only labels an effect found in a model, and cannot be added to one.", {
        remedy: "Use LIN, PIECE_LIN, EXP, POW, CAT or CAT2.",
      });
    })
    .sort(inOrder);
}

/** What a search space asks of one model. */
export interface CovariateScope {
  /** Mandatory, and not yet in the model. */
  readonly added: readonly CovariateEffect[];
  /** Optional and in the model, so taken out to be tested like the others. */
  readonly removed: readonly CovariateEffect[];
  readonly tested: readonly CovariateEffect[];
  /** On parameters that the model lacks. */
  readonly absent: readonly OfferedEffect[];
  /** They would repeat an effect that stays. */
  readonly covered: readonly OfferedEffect[];
  readonly impossible: readonly { readonly effect: OfferedEffect; readonly reason: string }[];
}

/** With `mandatoryOnly`, the optional effects are neither tested nor removed. */
export function covariateScope(model: Model, space: SearchSpace, mandatoryOnly = false): CovariateScope {
  const offered = effectsOffered(space, symbolsOf(model)).filter(
    ({ optional }) => !(optional && mandatoryOnly),
  );
  const absent = offered.filter(({ parameter }) => !hasEffectTarget(model, parameter));
  const present = offered.filter((effect) => !absent.includes(effect));
  const impossible = present.flatMap((effect) => {
    const reason = effectObstacle(model, effect);
    return reason ? [{ effect, reason }] : [];
  });
  const possible = present.filter((effect) => !impossible.some((each) => each.effect === effect));

  const existing = [...new Set(possible.map(({ parameter }) => parameter))].flatMap((name) =>
    effectsOn(model, name),
  );
  const removed = possible.filter(
    (effect) => effect.optional && existing.some((own) => own.removable && isSame(own, effect)),
  );
  const kept = existing.filter((own) => !own.removable || !removed.some((effect) => isSame(own, effect)));
  const isOpen = (effect: Effect, others: readonly Effect[]): boolean =>
    !others.some((other) => repeats(model, effect, other));
  const added = possible.filter((effect) => !effect.optional && isOpen(effect, kept));
  const tested = possible.filter((effect) => effect.optional && isOpen(effect, [...kept, ...added]));
  const covered = possible.filter((effect) => !added.includes(effect) && !tested.includes(effect));
  return { added, removed, tested, absent, covered, impossible };
}

/** Whether the data cannot tell an effect from one that is there. A theta for each level says all there is. */
function repeats(model: Model, effect: Effect, existing: Effect): boolean {
  if (!isSamePair(effect, existing)) return false;
  return (
    effect.form === existing.form ||
    isCategorical(existing.form) ||
    isCategorical(effect.form) ||
    covariateValues(model, effect.covariate).levels.length === 2
  );
}
