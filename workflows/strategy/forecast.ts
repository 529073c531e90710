import type { Plan, PlannedStep } from "../../contexts/run-store.ts";
import type { Model } from "../../src/model/model.ts";
import { iivEtas } from "../../src/modeling/etas.ts";
import { individualParameters } from "../../src/modeling/individual-parameters.ts";
import type { Forecast, Prospect } from "../tool.ts";
import { isToolName, loadTool } from "../tools.ts";
import { goalOf } from "./model-type.ts";
import { standIn } from "./stand-in.ts";

export interface FitRange {
  readonly least: number;
  readonly most: number;
}

export interface StepForecast extends PlannedStep {
  readonly fits: FitRange;
  readonly explosion?: Forecast["explosion"];
}

/** Six etas, the most that the default oral space gives, stay below it with their 203 block structures. */
const announcedFits = 500;

/** How many fits each step of a checked plan may take. */
export async function forecastSteps(plan: Plan, model: Model): Promise<StepForecast[]> {
  const goal = goalOf(plan);
  let prospect: Prospect = { ...sizeOf(model), model, isInput: true };
  const forecasts: StepForecast[] = [];
  for (const step of plan.steps) {
    const tool = isToolName(step.tool) ? await loadTool(step.tool) : undefined;
    const { least = 0, most = 0, explosion, handsOn } = tool?.forecast?.(step.options, prospect) ?? {};
    forecasts.push({ ...step, fits: { least, most }, ...(most > announcedFits && { explosion }) });
    prospect = { ...prospect, ...handsOn, isInput: false };
    if (step.tool !== "structsearch") continue;
    const extended = standIn(model, goal);
    // What the PK model has gained is fixed under pkpd, and so costs no fits.
    prospect = { ...prospect, ...(goal.type === "pkpd" && sizeOf(extended)), model: extended };
  }
  return forecasts;
}

function sizeOf(model: Model): Pick<Prospect, "etas" | "parameters"> {
  return { etas: iivEtas(model).length, parameters: individualParameters(model).length };
}

/** With the fit of the start model, and the one that gives the final standard errors. */
export function totalFits(steps: readonly StepForecast[], model: Model): FitRange {
  const sum = (bound: keyof FitRange): number => steps.reduce((total, { fits }) => total + fits[bound], 1);
  return { least: sum("least"), most: sum("most") + (model.covariance ? 1 : 0) };
}

/** A warning for each search that explodes. `file` is the strategy's, where a step's options are set. */
export function announcements(steps: readonly StepForecast[], file: string | undefined): string[] {
  const where = file
    ? ` That is an option of the step: set it in a copy of ${file}, and give that to --strategy.`
    : "";
  return steps.flatMap(({ label, fits, explosion }) =>
    explosion
      ? [`${label} may take up to ${fits.most} fits. ${explosion.cause} ${explosion.remedy}${where}`]
      : [],
  );
}
