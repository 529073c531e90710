import { isEmptySpace, selectParts } from "../../src/mfl/operations.ts";
import { printSpace } from "../../src/mfl/print.ts";
import { type Settings, settingsOf } from "../parse-options.ts";
import { structsearchOptions } from "../structsearch/options.ts";
import type { ToolName } from "../tools.ts";
import type { Variable } from "./model-type.ts";
import type { StrategyStep } from "./parse-strategy.ts";
import type { Phase } from "./phases.ts";
import { spaceIn } from "./space-parts.ts";

/** One use of a tool. */
export interface Task {
  readonly tool: ToolName;
  /** Its label without a prefix: `modelsearch`, `ruvsearch_metabolite`. */
  readonly stem: string;
  readonly settings: Settings;
  /** Why the type of model rules it out, as whole sentences. */
  readonly obstacle?: string;
}

/** What a section of a strategy comes to for one type of model. Its retries follow its last task. */
export interface Stage {
  /** What those retries are named after. */
  readonly name: string;
  readonly phase?: Phase;
  readonly tasks: readonly Task[];
}

/** What the run starts from: data alone, a model of the drug, or one with every dependent variable. */
export type Origin = "data" | "drug" | "complete";

export function activeTasks(stages: readonly Stage[]): Task[] {
  return stages.flatMap(({ tasks }) => tasks).filter(({ obstacle }) => !obstacle);
}

export function plainStage({ section: { name, tool }, settings }: StrategyStep): Stage {
  return { name, tasks: [{ tool, stem: tool, settings }] };
}

export function ruledOut(step: StrategyStep, obstacle: string): Stage {
  const stage = plainStage(step);
  return { ...stage, tasks: stage.tasks.map((task) => ({ ...task, obstacle })) };
}

export function residualTask(
  { settings }: StrategyStep,
  { name, dvid }: Variable,
  stem = `ruvsearch_${name}`,
): Task {
  return { tool: "ruvsearch", stem, settings: new Map([...settingsOf({ dv: dvid }), ...settings]) };
}

/** A structural step as its modelsearch and its structsearch, each with the settings that are for it. */
export function splitStructural(step: StrategyStep): [StrategyStep | undefined, StrategyStep] {
  if (step.section.tool === "structsearch") return [undefined, step];
  const given = [...step.settings].filter(([key]) => key !== "search-space");
  const pk = new Map(given.filter(([key]) => key === "strictness" || !(key in structsearchOptions.shape)));
  const added = new Map(given.filter(([key]) => key in structsearchOptions.shape));
  const setting = step.settings.get("search-space");
  const space = spaceIn(setting);
  for (const [settings, share] of [
    [pk, selectParts(space, "pk", "allometry", "covariates", "variability")],
    [added, selectParts(space, "pd", "metabolite")],
  ] as const) {
    if (!isEmptySpace(share)) settings.set("search-space", { ...setting, value: printSpace(share) });
  }
  return [
    { ...step, settings: pk },
    { ...step, section: { ...step.section, tool: "structsearch" }, settings: added },
  ];
}
