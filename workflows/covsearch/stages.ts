import type { CovariateEffect } from "../../src/modeling/covariate-effects.ts";
import type { StepServices } from "../tool.ts";
import { selects } from "./mechanistic.ts";

/** Effects that go through the forward and backward phases together. */
export interface Stage {
  /** Absent when there is no other stage to tell it from. */
  readonly kind?: "mechanistic" | "exploratory";
  readonly effects: readonly CovariateEffect[];
}

/** The mechanistic effects, then the others. No stage is empty. */
export function planStages(
  { log }: Pick<StepServices, "log">,
  effects: readonly CovariateEffect[],
  mechanistic: readonly string[] = [],
): Stage[] {
  const idle = mechanistic.filter((entry) => !effects.some((effect) => selects(entry, effect)));
  if (idle.length > 0) {
    log("warning", `mechanistic-covariates names ${idle.join(", ")}, but no such effect is to be tested.`);
  }
  const first = effects.filter((effect) => mechanistic.some((entry) => selects(entry, effect)));
  const stages: Stage[] =
    first.length === 0
      ? [{ effects }]
      : [
          { kind: "mechanistic", effects: first },
          { kind: "exploratory", effects: effects.filter((effect) => !first.includes(effect)) },
        ];
  return stages.filter((stage) => stage.effects.length > 0);
}
