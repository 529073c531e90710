import { InputError } from "../../data/input-error.ts";
import type { ModelDefinition } from "../../model/model.ts";

/** Refuses what ITS, IMP and SAEM cannot fit. */
export function checkEmSteps({ estimation, mixture }: ModelDefinition): void {
  const step = estimation.find(({ method }) => method !== "FO" && method !== "FOCE");
  if (step && mixture) {
    throw new InputError(
      `$ESTIMATION METHOD=${step.method} is not supported for a model with $MIX. Use METHOD=CONDITIONAL, with LAPLACE if need be.`,
    );
  }
}
