import { InputError } from "../data/input-error.ts";
import { checkLimit } from "../data/limits.ts";
import { suggestion } from "../data/suggest.ts";
import { number } from "../model/expression.ts";
import type { Mixture } from "../model/model.ts";
import { assignments } from "../model/statement.ts";
import { rewriteStatements, statementReferences } from "../model/traverse.ts";
import { listItems, optionName, readOptions } from "./options.ts";
import { type CodeContext, readCode } from "./read-code.ts";
import { type ControlRecord, joined } from "./records.ts";

type Context = Omit<CodeContext, "compartments" | "inherited">;

/** The code may read any column, listed in `$CONTR` or not: an export lists those that it reads. */
export function readMixture(records: readonly ControlRecord[], context: Context): Mixture | undefined {
  checkContr(joined(records, "CONTR"), context.columns);
  const record = joined(records, "MIX");
  if (!record) return undefined;
  const fail = (problem: string, remedy: string): never => {
    throw new InputError(`$MIX ${problem}`, { ...record.place, remedy });
  };
  const { statements } = readCode(record, { ...context, compartments: [], inherited: new Set() });
  const [size, again] = assignments(statements).filter(({ target }) => target === "NSPOP");
  const count = size?.value.kind === "number" && !again && statements.includes(size) ? size.value.value : 0;
  if (!Number.isInteger(count) || count < 1) {
    fail(
      "does not set NSPOP to one whole number.",
      "Write NSPOP=2 for two subpopulations, once and outside any IF.",
    );
  }
  checkLimit("subpopulations", count, "subpopulations", { ...record.place, remedy: "Lower NSPOP." });
  const code = rewriteStatements(
    statements.filter((statement) => statement !== size),
    (node) => (node.kind === "symbol" && node.name === "NSPOP" ? number(count) : node),
  );

  const shares = Array.from({ length: count }, (_, at) => `P(${at + 1})`);
  const targets = assignments(code).map(({ target }) => target);
  const missing = shares.find((share) => !targets.includes(share));
  if (missing) fail(`does not assign ${missing}.`, "Give each subpopulation its share, with a sum of 1.");
  const surplus = targets.find((target) => target.startsWith("P(") && !shares.includes(target));
  if (surplus) fail(`assigns ${surplus}, but NSPOP is ${count}.`, "Correct one or the other.");
  if (statementReferences(code).some(({ kind }) => kind === "eta" || kind === "epsilon")) {
    fail("uses an eta or an epsilon.", "The shares can depend only on thetas and columns.");
  }
  return { count, code };
}

function checkContr(record: ControlRecord | undefined, columns: ReadonlySet<string>): void {
  for (const option of record ? readOptions(record) : []) {
    optionName(option, ["DATA"], "CONTR");
    const unknown = listItems(option.value?.toUpperCase() ?? "").find(
      (label) => label !== "0" && !columns.has(label),
    );
    if (unknown === undefined) continue;
    throw new InputError(`$CONTR lists ${unknown}, which $INPUT lacks or drops.`, {
      ...option.place,
      remedy: suggestion(unknown, columns, "Add it to $INPUT."),
    });
  }
}
