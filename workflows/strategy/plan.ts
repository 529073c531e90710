import type { Plan, PlannedStep } from "../../contexts/run-store.ts";
import { InputError, type Place } from "../../src/data/input-error.ts";
import type { Model } from "../../src/model/model.ts";
import { parseOptions, type Settings, settingsOf } from "../parse-options.ts";
import { shareOfSpace } from "../rounds/space-shares.ts";
import type { StartModel, Tool } from "../tool.ts";
import { loadTool, type ToolName } from "../tools.ts";
import { defaultSearchSpace } from "./default-search-space.ts";
import { strategyOptions } from "./options.ts";
import type { Strategy } from "./parse-strategy.ts";

type Warn = StartModel["warn"];

/** A step before its options have been checked. */
interface Draft {
  readonly label: string;
  readonly tool: ToolName;
  readonly settings: Settings;
}

export function planTool(tool: Tool, flags: Settings, model: Model, warn: Warn): Plan {
  return { strategy: null, steps: [planStep(tool.name, tool, flags, { model, isInput: true, warn })] };
}

/**
 * Every step that the strategy will take, each with all of its options checked. A flag overrides a step's
 * own setting, which overrides one at the top of the file.
 */
export async function planStrategy(
  strategy: Strategy,
  flags: Settings,
  model: Model,
  warn: Warn,
): Promise<Plan> {
  const shared = new Map([...strategy.settings, ...flags]);
  const retries = parseOptions("A strategy", strategyOptions, shared)["retries-strategy"];
  const unused = new Map([...shared].filter(([key]) => key !== "retries-strategy"));

  const tools = strategy.steps.map(({ section }) => section.tool);
  const steps: PlannedStep[] = [];
  for (const draft of draftSteps(strategy, retries)) {
    const tool = await loadTool(draft.tool);
    const taken = (settings: Settings): Settings =>
      new Map(
        [...settings].flatMap(([key, setting]) => {
          const value =
            key === "search-space" ? shareOfSpace(setting.value, tool.name, tools) : setting.value;
          return key in tool.options.shape && value !== undefined ? [[key, { ...setting, value }]] : [];
        }),
      );
    const settings = new Map([...taken(strategy.settings), ...draft.settings, ...taken(flags)]);
    for (const key of settings.keys()) unused.delete(key);
    if (tool.name === "modelsearch" && !settings.has("search-space")) {
      settings.set("search-space", { value: defaultSearchSpace(model) });
    }
    steps.push(planStep(draft.label, tool, settings, { model, isInput: steps.length === 0, warn }));
  }

  for (const [key, { place }] of unused) {
    const problem = `No step of the strategy ${strategy.name} uses ${place ? key : `--${key}`}.`;
    throw new InputError(problem, { ...place, remedy: "Leave it out, or add a step that does." });
  }
  return { strategy: strategy.name, steps };
}

function draftSteps({ steps }: Strategy, retries: "all_final" | "final" | "skip"): Draft[] {
  const timesRun = new Map<string, number>();
  const nextPrefix = (tool: ToolName): string => {
    const earlier = timesRun.get(tool) ?? 0;
    timesRun.set(tool, earlier + 1);
    return earlier === 0 ? "" : `rerun${earlier === 1 ? "" : earlier}_`;
  };
  // Candidates take the step's label, so that those of two retries steps differ in name.
  const retriesStep = (prefix: string, settings: Settings = new Map()): Draft => ({
    label: `${prefix}retries`,
    tool: "retries",
    settings: new Map([...settingsOf({ "prefix-name": prefix.slice(0, -1) || undefined }), ...settings]),
  });

  return steps.flatMap(({ section: { name, tool }, settings }, position): Draft[] => {
    const prefix = nextPrefix(tool);
    if (tool === "retries") return [retriesStep(prefix, settings)];
    const step = { label: prefix + tool, tool, settings };
    const next = steps[position + 1];
    if (retries === "final" && !next) return [step, retriesStep(nextPrefix("retries"))];
    if (retries === "all_final" && next?.section.tool !== "retries")
      return [step, retriesStep(`${prefix}${name}_`)];
    return [step];
  });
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
