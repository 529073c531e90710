import type { Expression } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { randomVariables } from "../model/parameters.ts";
import { assignments } from "../model/statement.ts";
import { expressionReferences, rewriteExpression } from "../model/traverse.ts";

export function isMu(name: string): boolean {
  return /^MU_\d+$/.test(name);
}

/** The name that each `MU_n` must have now, by the eta that it is added to. One without an eta is left out. */
export function muNames(model: Model): Map<string, string> {
  const etas = randomVariables(model.omega);
  const values = assignments([...model.pk, ...model.error]).map((assignment) => assignment.value);
  const names = new Map<string, string>();
  const pair = (nodes: readonly Expression[]): void => {
    const mus = new Set(
      nodes.flatMap((node) => (node.kind === "symbol" && isMu(node.name) ? node.name : [])),
    );
    const [mu] = mus;
    const [eta] = nodes.flatMap((node) => (node.kind === "eta" ? node.name : []));
    if (mu === undefined || mus.size > 1 || eta === undefined || names.has(mu)) return;
    const name = `MU_${etas.indexOf(eta) + 1}`;
    if (![...names.values()].includes(name)) names.set(mu, name);
  };
  for (const value of values) {
    rewriteExpression(value, (node) => {
      pair(terms(node));
      return node;
    });
  }
  // Less tidy code, such as EXP(MU_1)*EXP(ETA(1)), has the two in one statement but not in one sum.
  for (const value of values) pair(expressionReferences(value));
  return names;
}

function terms(node: Expression): Expression[] {
  return node.kind === "binary" && node.operator === "+"
    ? [...terms(node.left), ...terms(node.right)]
    : [node];
}
