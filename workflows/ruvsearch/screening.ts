import type { Fit } from "../../src/model/fit-result.ts";
import type { Model } from "../../src/model/model.ts";
import type { Estimates } from "../../src/model/parameters.ts";
import {
  type ErrorFeature,
  type ErrorFeatureKind,
  type ScreeningModel,
  screeningBase,
  screeningModels,
} from "../../src/search/cwres-screening.ts";
import { screeningResiduals } from "../../src/search/error-features.ts";
import { groupTies } from "../../src/search/ranking.ts";
import type { Candidate, FittedModel } from "../tool.ts";

/** The models that one iteration fits to the CWRES of the model in hand. */
export interface Screening {
  readonly base: Model;
  readonly extensions: readonly ScreeningModel[];
}

export interface Finding {
  readonly iteration: number;
  readonly feature: ErrorFeature;
  /** In OFV, from the screening base. */
  readonly drop: number;
  readonly estimates: Estimates;
}

/** Undefined when there is nothing to screen, or nothing to screen it on. */
export function planScreening(
  { model, result }: FittedModel<Fit>,
  iteration: number,
  scope: { readonly kinds: readonly ErrorFeatureKind[]; readonly groups: number; readonly dvid: number },
): Screening | undefined {
  const residuals = screeningResiduals(model, result, scope.dvid);
  const extensions = residuals.length > 0 ? screeningModels(residuals, iteration, scope) : [];
  return extensions.length > 0 ? { base: screeningBase(residuals, iteration), extensions } : undefined;
}

export function screeningCandidates({ base, extensions }: Screening): Candidate[] {
  return [
    { model: base, parent: null, auxiliary: true },
    ...extensions.map(({ model }) => ({ model, parent: base.name, auxiliary: true })),
  ];
}

/** The largest drop first. Strictness does not apply; a model without an OFV is left out. */
export function readFindings(
  { extensions }: Screening,
  fitted: readonly FittedModel[],
  iteration: number,
): Finding[] {
  const [base, ...results] = fitted.map(({ result }) => result);
  const findings = extensions.flatMap(({ feature }, index): Finding[] => {
    const result = results[index];
    if (base?.status !== "fitted" || result?.status !== "fitted") return [];
    return [{ iteration, feature, drop: base.ofv - result.ofv, estimates: result.estimates }];
  });
  return groupTies(findings, ({ drop }) => -drop).flat();
}

/** As `results.json` shows it. */
export function findingDetails({ iteration, feature, drop, estimates }: Finding): Record<string, unknown> {
  const names = {
    IIV_on_RUV: ["omega"],
    power: ["theta"],
    time_varying: ["theta"],
    combined: ["sigma_prop", "sigma_add"],
  };
  return {
    name: feature.label,
    iteration,
    dofv: drop,
    parameters: Object.fromEntries(names[feature.kind].map((name) => [name, estimates[name]])),
    ...(feature.kind === "time_varying" && { cutoff: feature.cutoff }),
  };
}
