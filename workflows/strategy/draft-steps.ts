import { type Settings, settingsOf } from "../parse-options.ts";
import type { Phase } from "./phases.ts";
import type { Stage, Task } from "./stage.ts";

/** A step before its options have been checked. */
export interface Draft extends Omit<Task, "stem"> {
  readonly label: string;
  readonly phase?: Phase;
  /** The label of the step whose retries these are. */
  readonly follows?: string;
}

interface Additions {
  readonly retries: "all_final" | "final" | "skip";
  /** Whether there are mandatory covariate effects to put in before the structure is searched. */
  readonly structuralCovariates: boolean;
}

/** The stages' steps with their labels, and the steps that a run adds around them. */
export function draftSteps(stages: readonly Stage[], additions: Additions): Draft[] {
  return [...new Set(stages.map(({ phase }) => phase))].flatMap((phase) =>
    draftPhase(
      stages.filter((stage) => stage.phase === phase),
      phase === "pk" ? "pk_" : "",
      additions,
    ).map((draft) => ({ ...draft, phase })),
  );
}

function draftPhase(
  stages: readonly Stage[],
  lead: string,
  { retries, structuralCovariates }: Additions,
): Draft[] {
  const timesRun = new Map<string, number>();
  const nextPrefix = (stem: string): string => {
    const earlier = timesRun.get(stem) ?? 0;
    timesRun.set(stem, earlier + 1);
    return lead + (earlier === 0 ? "" : `rerun${earlier === 1 ? "" : earlier}_`);
  };

  return stages.flatMap(({ name, tasks }, position): Draft[] => {
    if (name === "retries") return [retriesStep(nextPrefix(name), tasks[0]?.settings)];
    const own = tasks.map(({ stem, ...task }): Draft => ({ ...task, label: nextPrefix(stem) + stem }));
    const follows = own.at(-1)?.label;
    if (own[0]?.label === `${lead}modelsearch` && !own[0].obstacle && structuralCovariates) {
      const mandatory = settingsOf({ "mandatory-only": true });
      own.unshift({ label: `${lead}structural_covariates`, tool: "covsearch", settings: mandatory });
    }
    const prefix = `${nextPrefix(`${name}_retries`)}${name}_`;
    const next = stages[position + 1];
    if (retries === "final" && !next) return [...own, retriesStep(nextPrefix("retries"))];
    if (retries === "all_final" && next?.name !== "retries")
      return [...own, { ...retriesStep(prefix), follows }];
    return own;
  });
}

/** Candidates take the step's label, so that those of two retries steps differ in name. */
function retriesStep(prefix: string, settings: Settings = new Map()): Draft {
  return {
    label: `${prefix}retries`,
    tool: "retries",
    settings: new Map([...settingsOf({ "prefix-name": prefix.slice(0, -1) || undefined }), ...settings]),
  };
}
