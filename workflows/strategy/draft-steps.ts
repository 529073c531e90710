import { type Settings, settingsOf } from "../parse-options.ts";
import type { ToolName } from "../tools.ts";
import type { Strategy } from "./parse-strategy.ts";

/** A step before its options have been checked. */
export interface Draft {
  readonly label: string;
  readonly tool: ToolName;
  readonly settings: Settings;
  /** The label of the step whose retries these are. */
  readonly follows?: string;
}

export const structuralCovariatesLabel = "structural_covariates";

interface Additions {
  readonly retries: "all_final" | "final" | "skip";
  /** Whether there are mandatory covariate effects to put in before the structure is searched. */
  readonly structuralCovariates: boolean;
}

/** The steps of a strategy file with their labels, and the steps that a run adds around them. */
export function draftSteps({ steps }: Strategy, { retries, structuralCovariates }: Additions): Draft[] {
  const timesRun = new Map<string, number>();
  const nextPrefix = (tool: ToolName): string => {
    const earlier = timesRun.get(tool) ?? 0;
    timesRun.set(tool, earlier + 1);
    return earlier === 0 ? "" : `rerun${earlier === 1 ? "" : earlier}_`;
  };

  return steps.flatMap(({ section: { name, tool }, settings }, position): Draft[] => {
    const prefix = nextPrefix(tool);
    if (tool === "retries") return [retriesStep(prefix, settings)];
    const label = prefix + tool;
    const own: Draft[] = [{ label, tool, settings }];
    if (label === "modelsearch" && structuralCovariates) {
      const mandatory = settingsOf({ "mandatory-only": true });
      own.unshift({ label: structuralCovariatesLabel, tool: "covsearch", settings: mandatory });
    }
    const next = steps[position + 1];
    if (retries === "final" && !next) return [...own, retriesStep(nextPrefix("retries"))];
    if (retries === "all_final" && next?.section.tool !== "retries")
      return [...own, { ...retriesStep(`${prefix}${name}_`), follows: label }];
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
