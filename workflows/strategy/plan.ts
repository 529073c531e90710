import type { Plan, PlannedStep, SkippedStep } from "../../contexts/run-store.ts";
import { InputError, type Place } from "../../src/data/input-error.ts";
import type { Model } from "../../src/model/model.ts";
import { type Administration, administrationOf } from "../../src/modeling/administration.ts";
import { parseOptions, type Settings, settingsOf } from "../parse-options.ts";
import type { StartModel, Tool } from "../tool.ts";
import { loadTool } from "../tools.ts";
import { withRoles } from "./column-roles.ts";
import { withDefaultSpace } from "./default-search-space.ts";
import { type Draft, draftSteps } from "./draft-steps.ts";
import { basicGoal, type Goal, type ModelType } from "./model-type.ts";
import { strategyOptions } from "./options.ts";
import type { Strategy } from "./parse-strategy.ts";
import { inPhase } from "./phases.ts";
import { reasonNotToApply, reasonToSkip } from "./skips.ts";
import {
  checkAbsorbed,
  checkNoneWaits,
  checkTaken,
  hasMandatoryEffects,
  shareOf,
  spaceIn,
} from "./space-parts.ts";
import { activeTasks, type Stage } from "./stage.ts";
import { stagesOf } from "./stages-of.ts";
import { addedParameters, standIn } from "./stand-in.ts";

type Warn = StartModel["warn"];

export function planTool(tool: Tool, flags: Settings, model: Model, warn: Warn): Plan {
  const settings = withRoles(tool.name, flags, model);
  return { strategy: null, steps: [planStep(tool.name, tool, settings, { model, isInput: true, warn })] };
}

/** What the planning of a strategy knows beside its settings and its start model. */
export interface Outline {
  readonly goal: Goal;
  readonly stages: readonly Stage[];
  /** The route, where the user has named it. */
  readonly administration?: Administration;
}

/** Every step that the strategy will take, each with all of its options checked, and those that it skips. */
export async function planStrategy(
  strategy: Strategy,
  flags: Settings,
  start: Model,
  warn: Warn,
  { goal, stages, administration }: Outline = {
    goal: basicGoal,
    stages: stagesOf(strategy.steps, basicGoal, "drug"),
  },
): Promise<Plan> {
  const shared = new Map([...strategy.settings, ...flags]);
  const own = new Map([...shared].filter(([key]) => key in strategyOptions.shape));
  const retries = parseOptions("A strategy", strategyOptions, own)["retries-strategy"];
  const space = shared.get("search-space");
  const tools = activeTasks(stages).map(({ tool }) => tool);
  checkTaken(space, tools, strategy.name);
  if (!tools.includes("covsearch")) checkNoneWaits(space, start, strategy.name);
  const unused = new Map([...shared].filter(([key]) => !readByRun.includes(key)));
  const hasPkPhase = stages.some(({ phase }) => phase === "pk");
  const drugSpace = hasPkPhase ? inPhase("covsearch", shared, "pk", true).get("search-space") : space;

  const steps: PlannedStep[] = [];
  const skipped: SkippedStep[] = [];
  const structuralCovariates = hasMandatoryEffects(spaceIn(drugSpace));
  let model = start;
  for (const draft of draftSteps(stages, { retries, structuralCovariates })) {
    const { label, follows, phase } = draft;
    if (skipped.some((step) => step.label === follows)) continue;
    const tool = await loadTool(draft.tool);
    const type = phase === "pk" ? "basic_pk" : goal.type;
    const all = settingsFor(draft, tool, strategy.settings, flags, type);
    for (const key of all.keys()) unused.delete(key);
    const given = phase ? inPhase(tool.name, all, phase, hasPkPhase) : all;
    const obstacle = draft.obstacle ?? reasonNotToApply(tool.name, given, model);
    const settings = obstacle
      ? given
      : withRoles(tool.name, withDefaultSpace(tool.name, given, model, administration, type), model);
    if (!obstacle && tool.name === "modelsearch" && (administration ?? administrationOf(model)) === "oral")
      checkAbsorbed(settings.get("search-space"));
    const reason = obstacle ?? reasonToSkip(tool.name, settings, model, spaceIn(space));
    if (reason) {
      parseOptions(tool.name, tool.options, settings);
      skipped.push({ label, reason });
      continue;
    }
    const prospect = { model, isInput: steps.length === 0, upcoming: addedParameters[type], warn };
    steps.push({ ...planStep(label, tool, settings, prospect), ...(follows && { follows }) });
    if (tool.name === "structsearch") model = standIn(start, goal);
  }

  for (const [key, { place }] of unused) {
    const problem = `No step of the strategy ${strategy.name} uses ${place ? key : `--${key}`}.`;
    throw new InputError(problem, { ...place, remedy: "Leave it out, or add a step that does." });
  }
  return { strategy: strategy.name, steps, skipped };
}

const readByRun = ["retries-strategy", "search-space", "modeltype", "dv-types"];

/** A flag overrides a step's own setting, which overrides one at the top of the file. */
function settingsFor(
  { label, settings }: Draft,
  tool: Tool,
  top: Settings,
  flags: Settings,
  type: ModelType,
): Settings {
  const taken = (all: Settings): Settings =>
    new Map(
      [...all].flatMap(([key, setting]) => {
        if (key === "mechanistic-covariates" && label.endsWith("structural_covariates")) return [];
        const share = key === "search-space" ? shareOf(setting, tool.name) : setting;
        return key in tool.options.shape && share ? [[key, share]] : [];
      }),
    );
  // The flag's space replaces the file's as a whole, not part by part.
  const standing = new Map([...top].filter(([key]) => !flags.has(key)));
  const implied = settingsOf(tool.name === "structsearch" ? { type } : {});
  return new Map([...implied, ...taken(standing), ...settings, ...taken(flags)]);
}

function planStep(label: string, tool: Tool, settings: Settings, start: StartModel): PlannedStep {
  const options = parseOptions(tool.name, tool.options, settings);
  try {
    tool.check(options, start);
  } catch (error) {
    if (!(error instanceof InputError) || error.place.file) throw error;
    throw new InputError(error.problem, { ...blame(tool, settings, start), remedy: error.remedy });
  }
  return { label, tool: tool.name, options };
}

/** A tool knows nothing of files, so the setting at fault is found as the one without which it objects otherwise. */
function blame(tool: Tool, settings: Settings, start: StartModel): Place | undefined {
  const objection = (without?: string): string | undefined => {
    const rest = new Map([...settings].filter(([key]) => key !== without));
    try {
      tool.check(parseOptions(tool.name, tool.options, rest), { ...start, warn: () => {} });
      return undefined;
    } catch (error) {
      return String(error);
    }
  };
  const suspects = [...settings].filter(([key]) => objection(key) !== objection());
  // Leaving out a required option always brings another objection, so such a one is suspected last.
  const [, culprit] = suspects.find(([key]) => objection(key) === undefined) ?? suspects[0] ?? [];
  return culprit?.place;
}
