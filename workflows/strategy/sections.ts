import type { ToolName } from "../tools.ts";

/** A kind of step in a strategy. A file may call it by its own name or by its tool's. */
export interface Section {
  readonly name: string;
  readonly tool: ToolName;
}

export const sections: readonly Section[] = [
  { name: "structural", tool: "modelsearch" },
  { name: "structsearch", tool: "structsearch" },
  { name: "iivsearch", tool: "iivsearch" },
  { name: "residual", tool: "ruvsearch" },
  { name: "iovsearch", tool: "iovsearch" },
  { name: "allometry", tool: "allometry" },
  { name: "covariates", tool: "covsearch" },
  { name: "retries", tool: "retries" },
];
