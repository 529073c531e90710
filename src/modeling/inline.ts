import type { Expression } from "../model/expression.ts";
import { rewriteExpression } from "../model/traverse.ts";
import type { Definition, Sources } from "./dataflow.ts";

/** Writes out each variable for which `choose` picks one of its definitions, and so on down. */
export function inline(
  node: Expression,
  scope: Sources,
  choose: (definitions: readonly Definition[]) => Definition | undefined,
  path: readonly Definition[] = [],
): Expression {
  return rewriteExpression(node, (leaf) => {
    const definitions = leaf.kind === "symbol" ? scope.get(leaf.name) : undefined;
    const chosen = definitions && choose(definitions);
    if (!chosen || path.includes(chosen)) return leaf;
    return inline(chosen.assignment.value, chosen.sources, choose, [...path, chosen]);
  });
}

/** Every node, the innermost first. */
export function nodesOf(node: Expression): Expression[] {
  const nodes: Expression[] = [];
  rewriteExpression(node, (each) => {
    nodes.push(each);
    return each;
  });
  return nodes;
}
