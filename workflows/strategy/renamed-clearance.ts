import type { PlannedStep } from "../../contexts/run-store.ts";
import type { Model } from "../../src/model/model.ts";
import { individualParameters } from "../../src/modeling/individual-parameters.ts";

const namingParameters = [
  "search-space",
  "keep",
  "list-of-parameters",
  "parameters",
  "mechanistic-covariates",
];

/** Options were written for the start model. Where saturable elimination has replaced its CL, they mean CLMM. */
export function withRenamedClearance(step: PlannedStep, model: Model): PlannedStep {
  const parameters = individualParameters(model);
  if (parameters.includes("CL") || !parameters.includes("CLMM")) return step;
  const options = Object.entries(step.options).map(([key, value]) => {
    const isMeant = namingParameters.includes(key) && !/\bCLMM\b/i.test(String(value));
    return [key, isMeant ? renamed(value) : value];
  });
  return { ...step, options: Object.fromEntries(options) };
}

function renamed(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(renamed);
  return typeof value === "string" ? value.replace(/\bCL\b/gi, "CLMM") : value;
}
