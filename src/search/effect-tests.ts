import type { Fit } from "../model/fit-result.ts";
import { estimatedParameters } from "../model/parameters.ts";
import type { CovariateEffect } from "../modeling/covariate-effects.ts";
import { criticalDrop, pValue } from "./likelihood-ratio.ts";
import { type Contender, groupTies } from "./ranking.ts";
import type { Strictness } from "./strictness.ts";

/** The likelihood-ratio test of one effect: a candidate that adds or removes it, against its parent. */
export interface EffectTest {
  readonly effect: CovariateEffect;
  readonly candidate: Contender<Fit>;
  /** The OFV without the effect less the OFV with it. */
  readonly drop: number;
  readonly degrees: number;
  readonly p: number;
  /** The drop at which the effect is significant. */
  readonly critical: number;
  readonly significant: boolean;
}

/** A candidate that cannot be tested. */
export interface Untested {
  readonly effect: CovariateEffect;
  readonly candidate: Contender;
  readonly reason: string;
}

export interface TestRule {
  readonly backward: boolean;
  readonly alpha: number;
  readonly strictness: Strictness;
}

export interface StepOutcome {
  /** The first is the one to decide on: the most significant going forward, the least going backward. */
  readonly tests: readonly EffectTest[];
  readonly untested: readonly Untested[];
  readonly chosen: EffectTest | undefined;
}

export function testEffects(
  parent: Contender<Fit>,
  trials: readonly Omit<Untested, "reason">[],
  { backward, alpha, strictness }: TestRule,
): StepOutcome {
  const sign = backward ? -1 : 1;
  const untested: Untested[] = [];
  const tests = trials.flatMap(({ effect, candidate }): EffectTest[] => {
    const { model, result } = candidate;
    const failure = strictness.failure(model, result);
    if (result.status === "failed" || failure !== undefined) {
      const reason = result.status === "failed" ? `no fit: ${result.reason}` : `fails strictness: ${failure}`;
      untested.push({ effect, candidate, reason });
      return [];
    }
    const drop = sign * (parent.result.ofv - result.ofv);
    const degrees = sign * (estimatedParameters(model).length - estimatedParameters(parent.model).length);
    const critical = criticalDrop(alpha, degrees);
    const p = pValue(drop, degrees);
    return [
      { effect, candidate: { model, result }, drop, degrees, p, critical, significant: drop > critical },
    ];
  });

  // The OFV orders equal degrees of freedom, so that noise never decides, and p-values that underflow to 0.
  const byOfv = groupTies(tests, ({ candidate }) => candidate.result.ofv).flat();
  const queues = [...new Set(byOfv.map(({ degrees }) => degrees))].map((degrees) =>
    byOfv.filter((test) => test.degrees === degrees),
  );
  const ordered = tests.flatMap(() => {
    const [next] = queues
      .filter(({ length }) => length > 0)
      .sort(([a], [b]) => (a && b ? sign * (a.p - b.p) || byOfv.indexOf(a) - byOfv.indexOf(b) : 0));
    return next?.shift() ?? [];
  });
  const [first] = ordered;
  return { tests: ordered, untested, chosen: first && first.significant !== backward ? first : undefined };
}
