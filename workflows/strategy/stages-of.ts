import { InputError } from "../../src/data/input-error.ts";
import { fold } from "../options.ts";
import { settingsOf } from "../parse-options.ts";
import { effectStages } from "./effect-stages.ts";
import type { Goal, Variable } from "./model-type.ts";
import type { StrategyStep } from "./parse-strategy.ts";
import { type Origin, plainStage, residualTask, ruledOut, type Stage, splitStructural } from "./stage.ts";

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
    return [plainStage(step.section.tool === "iivsearch" && index > position ? bottomUp(step) : step)];
  });
}

/**
 * A metabolite or a target brings the parameters to eight or more, whose etas have hundreds of subsets.
 * A step that names no algorithm therefore adds them one at a time, uncorrelated at first.
 */
function bottomUp(step: StrategyStep): StrategyStep {
  if (step.settings.has("algorithm")) return step;
  const adding = step.settings.get("iiv-strategy");
  const settings = new Map([...step.settings, ...settingsOf({ algorithm: "bottom_up_stepwise" })]);
  if (fold(String(adding?.value)) === "fullblock")
    settings.set("iiv-strategy", { ...adding, value: "add_diagonal" });
  return { ...step, settings };
}
