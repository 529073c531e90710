import { InputError } from "../../src/data/input-error.ts";
import { isEmptySpace, selectParts } from "../../src/mfl/operations.ts";
import { parseSearchSpace } from "../../src/mfl/parse.ts";
import { printSpace } from "../../src/mfl/print.ts";
import type { SearchSpace } from "../../src/mfl/search-space.ts";

/**
 * What one step gets of a search space given to a whole strategy: iivsearch the variability, modelsearch the
 * rest. Undefined leaves the step its default. A part that no step takes stays in, to be refused by name.
 */
export function shareOfSpace(text: unknown, tool: string, tools: readonly string[]): unknown {
  const space = tools.includes("modelsearch") && tools.includes("iivsearch") ? parsed(text) : undefined;
  if (!space) return text;
  const variability = selectParts(space, "variability");
  const rest = selectParts(space, "pk", "pd", "metabolite", "allometry", "covariates");
  const [own, other] = tool === "iivsearch" ? [variability, rest] : [rest, variability];
  if (isEmptySpace(other)) return text;
  return isEmptySpace(own) ? undefined : printSpace(own);
}

/** The tool's own check reports a fault, with the place of the setting. */
function parsed(text: unknown): SearchSpace | undefined {
  try {
    return typeof text === "string" ? parseSearchSpace(text) : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
