import { InputError } from "../../data/input-error.ts";
import type { ModelDefinition } from "../../model/model.ts";
import { isEm } from "../step-kinds.ts";

/** Refuses what ITS, IMP and SAEM cannot fit. */
export function checkEmSteps({ estimation, mixture }: ModelDefinition): void {
  const step = estimation.find(isEm);
  if (step && mixture) {
    throw new InputError(
      `$ESTIMATION METHOD=${step.method} is not supported for a model with $MIX. Use METHOD=CONDITIONAL, with LAPLACE if need be.`,
    );
  }
}
