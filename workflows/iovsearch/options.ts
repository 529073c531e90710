import { z } from "zod";
import { iovDistributions } from "../../src/modeling/iov.ts";
import { choice, text } from "../options.ts";
import { rankingOptions } from "../rounds/ranking-options.ts";

const names = (list: string): string[] => list.split(/[\s,+[\]]+/).filter((name) => name !== "");

/** `CL,VC` is one group. `[CL,VC]+[MAT]` and `[[CL,VC],MAT]`, as text or as lists, are two. */
function readGroups(value: unknown): unknown {
  if (typeof value === "string") {
    const parts = value.match(/\[[^[\]]*\]|[^\s,+[\]]+/g) ?? [];
    return parts.some((part) => part.startsWith("[")) ? parts.map(names) : [names(value)];
  }
  if (!Array.isArray(value)) return value;
  return value.some(Array.isArray) ? value.map((group) => (Array.isArray(group) ? group : [group])) : [value];
}

export const iovsearchOptions = z.strictObject({
  column: text()
    .optional()
    .describe("The column that tells the occasions apart. By default the run's occasion column, or OCC."),
  "list-of-parameters": z
    .preprocess(readGroups, z.array(z.array(text()).min(1, "Name at least one parameter.")))
    .optional()
    .describe("The parameters to try. By default, all with an estimated eta. With explicit: [CL,VC]+[MAT]."),
  distribution: choice(iovDistributions)
    .default("same-as-iiv")
    .describe("Which IOVs are correlated: as the etas are, none, all, or as list-of-parameters groups them."),
  ...rankingOptions,
  e: text().optional().describe("For mbic: how many IOVs are expected to be needed, or a share such as 50%."),
});

export type IovsearchOptions = z.output<typeof iovsearchOptions>;
