import type { Expression } from "../../model/expression.ts";
import { assignments, type Statement } from "../../model/statement.ts";
import { rewriteExpression } from "../../model/traverse.ts";

/** Stands among a variable's sources for any epsilon, and for any amount, which may depend on every eta. */
export const anyEpsilon = "#epsilon";
export const anyAmount = "#amount";

/** For each variable, the etas and other random sources that any of its assignments depends on. */
export function randomSources(statements: readonly Statement[]): Map<string, Set<string>> {
  const all = assignments(statements);
  const sources = new Map(all.map(({ target }) => [target, new Set<string>()]));
  const direct = (node: Expression): Iterable<string> => {
    if (node.kind === "eta") return [node.name];
    if (node.kind === "epsilon") return [anyEpsilon];
    if (node.kind === "amount" || node.kind === "prediction") return [anyAmount];
    return (node.kind === "symbol" && sources.get(node.name)) || [];
  };
  // A value retained from the record before can come from a later line, hence the repeats.
  for (let grew = true; grew; ) {
    grew = false;
    for (const { target, value } of all) {
      const found = sources.get(target)!;
      const before = found.size;
      rewriteExpression(value, (node) => {
        for (const source of direct(node)) found.add(source);
        return node;
      });
      grew ||= found.size > before;
    }
  }
  return sources;
}
