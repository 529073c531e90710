import { InputError } from "../../src/data/input-error.ts";
import { isEmptySpace, selectParts } from "../../src/mfl/operations.ts";
import { printSpace } from "../../src/mfl/print.ts";
import { type Settings, settingsOf } from "../parse-options.ts";
import { structsearchOptions } from "../structsearch/options.ts";
import type { ToolName } from "../tools.ts";
import type { Goal, Variable } from "./model-type.ts";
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

export function stagesOf(steps: readonly StrategyStep[], goal: Goal, origin: Origin): Stage[] {
  const [written, again] = steps.filter(({ section }) => section.tool === "structsearch");
  if (written && goal.type === "basic_pk") {
    throw new InputError("The step structsearch needs to know what to add to the PK model.", {
      ...written.place,
      remedy: "Give --modeltype pkpd, drug_metabolite or tmdd.",
    });
  }
  if (again)
    throw new InputError("A strategy can have only one structsearch.", {
      ...again.place,
      remedy: "Leave it out.",
    });
  if (goal.type === "basic_pk") return steps.map(plainStage);

  // Unless it is written out, structsearch is a part of the first structural step.
  const turn = written ?? steps.find(({ section }) => section.tool === "modelsearch");
  if (!turn && (origin === "data" || (origin === "drug" && goal.variables.length > 1))) {
    throw new InputError(`The strategy has no step that makes a model of the type ${goal.type}.`, {
      ...steps[0]?.place,
      remedy: "Add a structural step, or start from a model that has every dependent variable.",
    });
  }
  return goal.type === "pkpd" ? effectStages(steps, turn, origin) : kineticStages(steps, turn, goal, origin);
}

function plainStage({ section: { name, tool }, settings }: StrategyStep): Stage {
  return { name, tasks: [{ tool, stem: tool, settings }] };
}

function ruledOut(step: StrategyStep, obstacle: string): Stage {
  const stage = plainStage(step);
  return { ...stage, tasks: stage.tasks.map((task) => ({ ...task, obstacle })) };
}

/** The PK model is finished first, since it is fixed from structsearch on. */
function effectStages(
  steps: readonly StrategyStep[],
  turn: StrategyStep | undefined,
  origin: Origin,
): Stage[] {
  const position = turn ? steps.indexOf(turn) : -1;
  const isWritten = turn?.section.tool === "structsearch";
  const [pk, pd] = turn ? splitStructural(turn) : [];
  const whole = origin === "data" ? steps.map((step) => (step === turn && pk ? pk : step)) : [];
  const kinetics = isWritten ? steps.slice(0, position) : whole;
  const later = isWritten ? steps.slice(position + 1) : steps.filter((step) => step !== turn);
  const unused = origin === "data" ? undefined : pk?.settings.get("search-space");
  if (unused) {
    throw new InputError(
      "With pkpd a given PK model stays as it is, so only PD structures can be searched.",
      {
        ...unused.place,
        remedy: "Leave the other statements out, or write a step structsearch after this one.",
      },
    );
  }

  const onEffect = (step: StrategyStep): Stage[] => {
    const { name, tool } = step.section;
    if (tool === "ruvsearch")
      return [{ name, tasks: [residualTask(step, { name: "effect", dvid: 2 }, tool)] }];
    if (tool !== "allometry" && tool !== "modelsearch") return [plainStage(step)];
    return kinetics.length > 0 && !isWritten
      ? []
      : [ruledOut(step, "With pkpd, the PK parameters stay fixed.")];
  };
  return [
    ...kinetics.map((step): Stage => ({ ...plainStage(step), phase: "pk" })),
    ...[...(pd ? [pd] : []), ...later].flatMap(onEffect).map((stage): Stage => ({ ...stage, phase: "pd" })),
  ];
}

/** A residual step ahead of structsearch has only the drug, and takes up the other variables right after it. */
function kineticStages(
  steps: readonly StrategyStep[],
  turn: StrategyStep | undefined,
  { type, variables }: Goal,
  origin: Origin,
): Stage[] {
  const position = turn ? steps.indexOf(turn) : -1;
  const residual = (step: StrategyStep, chosen: readonly Variable[], name = step.section.name): Stage[] => {
    const dv = step.settings.get("dv");
    const tasks = chosen
      .filter(({ dvid }) => !dv || Number(dv.value) === dvid)
      .map((variable) => residualTask(step, variable));
    return tasks.length > 0 ? [{ name, tasks }] : [];
  };
  const isSplit = ({ section, settings }: StrategyStep): boolean =>
    section.tool === "ruvsearch" &&
    variables.length > 1 &&
    variables.some(({ dvid }) => Number(settings.get("dv")?.value ?? dvid) === dvid);
  const isEarly = (step: StrategyStep): boolean => origin !== "complete" && steps.indexOf(step) < position;
  const others = variables.slice(1);
  const waiting = steps
    .filter((step) => isSplit(step) && isEarly(step))
    .flatMap((step) => residual(step, others, `residual_${others[0]?.name}`));

  return steps.flatMap((step, index): Stage[] => {
    if (isSplit(step)) return residual(step, isEarly(step) ? variables.slice(0, 1) : variables);
    if (step === turn) {
      const tasks = splitStructural(step).flatMap((each) => (each ? plainStage(each).tasks : []));
      return [{ name: step.section.name, tasks }, ...waiting];
    }
    if (type === "tmdd" && step.section.tool === "modelsearch" && index > position)
      return [ruledOut(step, "The drug's structure is not searched again once it binds a target.")];
    return [plainStage(step)];
  });
}

function residualTask(
  { settings }: StrategyStep,
  { name, dvid }: Variable,
  stem = `ruvsearch_${name}`,
): Task {
  return { tool: "ruvsearch", stem, settings: new Map([...settingsOf({ dv: dvid }), ...settings]) };
}

/** A structural step as its modelsearch and its structsearch, each with the settings that are for it. */
function splitStructural(step: StrategyStep): [StrategyStep | undefined, StrategyStep] {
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
