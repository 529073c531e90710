import { InputError } from "../../src/data/input-error.ts";
import { modelsearchOptions } from "../modelsearch/options.ts";
import { parseOptions } from "../parse-options.ts";
import type { StrategyStep } from "./parse-strategy.ts";
import { type Origin, plainStage, residualTask, ruledOut, type Stage, splitStructural } from "./stage.ts";

const staysFixed = "With pkpd, the PK parameters stay fixed.";

/** The PK model is finished first, since it is fixed from structsearch on. */
export function effectStages(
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

  const idle = pk && origin !== "data" && hasOwnOptions(pk) ? ruledOut(pk, staysFixed).tasks : [];

  const onEffect = (step: StrategyStep): Stage[] => {
    const { name, tool } = step.section;
    const dv = step.settings.get("dv");
    if (tool === "ruvsearch" && dv && Number(dv.value) !== 2) {
      throw new InputError(`dv is ${dv.value}, but with pkpd all is fixed except the effect, DVID 2.`, {
        ...dv.place,
        remedy: "Leave dv out. To search the drug's error, put the step ahead of a step structsearch.",
      });
    }
    if (tool === "ruvsearch")
      return [{ name, tasks: [residualTask(step, { name: "effect", dvid: 2 }, tool)] }];
    if (step === pd) return [{ name, tasks: [...idle, ...plainStage(step).tasks] }];
    if (tool !== "allometry" && tool !== "modelsearch") return [plainStage(step)];
    return kinetics.length > 0 && !isWritten ? [] : [ruledOut(step, staysFixed)];
  };
  return [
    ...kinetics.map((step): Stage => ({ ...plainStage(step), phase: "pk" })),
    ...[...(pd ? [pd] : []), ...later].flatMap(onEffect).map((stage): Stage => ({ ...stage, phase: "pd" })),
  ];
}

/** The built-in strategies only spell out modelsearch's defaults. Any other option must not lapse unsaid. */
function hasOwnOptions({ settings }: StrategyStep): boolean {
  const own = new Map([...settings].filter(([key]) => key !== "strictness"));
  const [given, usual] = [own, new Map()].map((each) =>
    parseOptions("modelsearch", modelsearchOptions, each),
  );
  return JSON.stringify(given) !== JSON.stringify(usual);
}
