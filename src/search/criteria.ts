import type { Fit } from "../model/fit-result.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { estimatedParameters } from "../model/parameters.ts";
import { countIivParameters, countMixedParameters } from "../modeling/parameter-classes.ts";

/** What models are ranked by. Lower is better. */
export interface Criterion {
  readonly label: string;
  value(model: Model, fit: Pick<Fit, "ofv">): number;
}

export type BicKind = "mixed" | "fixed" | "random" | "iiv";

/** An individual without observations tells nothing, and does not count. */
function logSizes(model: Model): { individuals: number; observations: number } {
  const { individuals, observed, observationCount } = eventsOf(model);
  const informative = individuals.filter(({ start, end }) => observed.subarray(start, end).includes(1));
  return { individuals: Math.log(informative.length), observations: Math.log(observationCount) };
}

function bicPenalty(kind: BicKind, model: Model): number {
  const { individuals, observations } = logSizes(model);
  switch (kind) {
    case "fixed":
      return estimatedParameters(model).length * observations;
    case "random":
      return estimatedParameters(model).length * individuals;
    case "iiv": {
      const { variances, covariances } = countIivParameters(model);
      return (variances + covariances) * individuals;
    }
    case "mixed": {
      const { random, fixed } = countMixedParameters(model);
      return random * individuals + fixed * observations;
    }
  }
}

export const ofv: Criterion = { label: "OFV", value: (_, fit) => fit.ofv };

export const aic: Criterion = {
  label: "AIC",
  value: (model, fit) => fit.ofv + 2 * estimatedParameters(model).length,
};

export function bic(kind: BicKind): Criterion {
  return {
    label: `BIC (${kind === "iiv" ? "IIV" : kind})`,
    value: (model, fit) => fit.ofv + bicPenalty(kind, model),
  };
}

export function mixedBic(model: Model, fit: Pick<Fit, "ofv">): number {
  return bic("mixed").value(model, fit);
}
