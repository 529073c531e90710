import type { Plan, PlannedStep, SkippedStep } from "../../contexts/run-store.ts";
import { InputError, type Place } from "../../src/data/input-error.ts";
import type { Model } from "../../src/model/model.ts";
import { type Administration, administrationOf } from "../../src/modeling/administration.ts";
import { parseOptions, type Settings } from "../parse-options.ts";
import type { StartModel, Tool } from "../tool.ts";
import { loadTool } from "../tools.ts";
import { withRoles } from "./column-roles.ts";
import { withDefaultSpace } from "./default-search-space.ts";
import { type Draft, draftSteps, structuralCovariatesLabel } from "./draft-steps.ts";
import { strategyOptions } from "./options.ts";
import type { Strategy } from "./parse-strategy.ts";
import { reasonNotToApply, reasonToSkip } from "./skips.ts";
import {
  checkAbsorbed,
  checkNoneWaits,
  checkTaken,
  hasMandatoryEffects,
  shareOf,
  spaceIn,
} from "./space-parts.ts";

type Warn = StartModel["warn"];

export function planTool(tool: Tool, flags: Settings, model: Model, warn: Warn): Plan {
  const settings = withRoles(tool.name, flags, model);
  return { strategy: null, steps: [planStep(tool.name, tool, settings, { model, isInput: true, warn })] };
}

/**
 * Every step that the strategy will take, each with all of its options checked, and those that it skips.
 * `administration` is the route where the user has named it.
 */
export async function planStrategy(
  strategy: Strategy,
  flags: Settings,
  model: Model,
  warn: Warn,
  administration?: Administration,
): Promise<Plan> {
  const shared = new Map([...strategy.settings, ...flags]);
  const own = new Map([...shared].filter(([key]) => key in strategyOptions.shape));
  const retries = parseOptions("A strategy", strategyOptions, own)["retries-strategy"];
  const space = shared.get("search-space");
  const tools = strategy.steps.map(({ section }) => section.tool);
  checkTaken(space, tools, strategy.name);
  if (!tools.includes("covsearch")) checkNoneWaits(space, model, strategy.name);
  const unused = new Map([...shared].filter(([key]) => !["retries-strategy", "search-space"].includes(key)));

  const steps: PlannedStep[] = [];
  const skipped: SkippedStep[] = [];
  const structuralCovariates = hasMandatoryEffects(spaceIn(space));
  for (const draft of draftSteps(strategy, { retries, structuralCovariates })) {
    const { label, follows } = draft;
    if (skipped.some((step) => step.label === follows)) continue;
    const tool = await loadTool(draft.tool);
    const given = settingsFor(draft, tool, strategy.settings, flags);
    for (const key of given.keys()) unused.delete(key);
    const obstacle = reasonNotToApply(tool.name, given, model);
    const settings = obstacle
      ? given
      : withRoles(tool.name, withDefaultSpace(tool.name, given, model, administration), model);
    if (!obstacle && tool.name === "modelsearch" && (administration ?? administrationOf(model)) === "oral")
      checkAbsorbed(settings.get("search-space"));
    const reason = obstacle ?? reasonToSkip(tool.name, settings, model, spaceIn(space));
    if (reason) {
      parseOptions(tool.name, tool.options, settings);
      skipped.push({ label, reason });
    } else {
      const step = planStep(label, tool, settings, { model, isInput: steps.length === 0, warn });
      steps.push({ ...step, ...(follows && { follows }) });
    }
  }

  for (const [key, { place }] of unused) {
    const problem = `No step of the strategy ${strategy.name} uses ${place ? key : `--${key}`}.`;
    throw new InputError(problem, { ...place, remedy: "Leave it out, or add a step that does." });
  }
  return { strategy: strategy.name, steps, skipped };
}

/** A flag overrides a step's own setting, which overrides one at the top of the file. */
function settingsFor({ label, settings }: Draft, tool: Tool, top: Settings, flags: Settings): Settings {
  const taken = (all: Settings): Settings =>
    new Map(
      [...all].flatMap(([key, setting]) => {
        if (key === "mechanistic-covariates" && label === structuralCovariatesLabel) return [];
        const share = key === "search-space" ? shareOf(setting, tool.name) : setting;
        return key in tool.options.shape && share ? [[key, share]] : [];
      }),
    );
  // The flag's space replaces the file's as a whole, not part by part.
  const standing = new Map([...top].filter(([key]) => !flags.has(key)));
  return new Map([...taken(standing), ...settings, ...taken(flags)]);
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
