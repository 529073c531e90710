import type { Fit } from "../../src/model/fit-result.ts";
import { outputView, restrictObservations } from "../../src/modeling/dependent-variables.ts";
import { isLogTransformed } from "../../src/modeling/observation-scale.ts";
import { leaveOutUnusable } from "../../src/modeling/unusable-observations.ts";
import type { FittedModel, StepServices } from "../tool.ts";

export interface Analyte {
  readonly dvid: number;
  /** Whether it is there before the first dose, as a target is. */
  readonly hasBaseline: boolean;
}

/**
 * The parent of models of further concentrations. These stay held back until a candidate predicts them, and
 * those that no candidate could describe are left out.
 */
export function withUsableObservations(
  parent: FittedModel<Fit>,
  analytes: readonly Analyte[],
  { log }: StepServices,
): FittedModel<Fit> {
  if (analytes.length === 0) return parent;
  const screened = isLogTransformed(outputView(parent.model)) ? [] : analytes;
  const model = screened.reduce((before, { dvid, hasBaseline }) => {
    const { model: after, notes } = leaveOutUnusable(before, dvid, { hasBaseline });
    for (const note of notes) log("info", note);
    return after;
  }, parent.model);
  return { ...parent, model: restrictObservations(model, [1]) };
}
