import { type Expression, number } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { assignments, type Statement } from "../model/statement.ts";
import { rewriteExpression, rewriteStatements, rewriteSystem } from "../model/traverse.ts";
import { cancelLogit } from "./fractions.ts";
import { individualParameters } from "./individual-parameters.ts";
import { prune } from "./prune.ts";
import { withoutVariables } from "./random-blocks.ts";
import { substitute } from "./substitute.ts";

/** Sets etas to zero, and deletes their variances and the code that served only them. */
export function zeroEtas(model: Model, etas: readonly string[]): Model {
  const gone = new Set(etas);
  if (gone.size === 0) return model;
  const all = assignments([...model.pk, ...model.error]);
  const parameters = individualParameters(model);

  // Following constants through helper variables frees the thetas of an eta's transformation, and the
  // conditions that pick an occasion's eta.
  const constants = new Map<string, Expression>();
  const values = new Map<string, Expression[]>();
  const changed = new Set<string>();
  const note = (target: string, value: Expression, outermost: boolean): void => {
    const own = [...(values.get(target) ?? []), value];
    values.set(target, own);
    if (!changed.has(target) || own.length < all.filter((each) => each.target === target).length) return;
    const isConstant =
      own.length === 1
        ? outermost && value.kind === "number" && !parameters.includes(target)
        : own.every((each) => each.kind === "number" && each.value === 0);
    if (isConstant) constants.set(target, value);
  };
  const replace = (leaf: Expression): Expression | undefined => {
    if (leaf.kind === "eta" && gone.has(leaf.name)) return number(0);
    return leaf.kind === "symbol" ? constants.get(leaf.name) : undefined;
  };
  const clear = (code: readonly Statement[], outermost: boolean): Statement[] =>
    code.map((statement) => {
      if (statement.kind === "comment") return statement;
      if (statement.kind === "if") {
        const branches = statement.branches.map((branch) => ({ ...branch, body: clear(branch.body, false) }));
        return { ...statement, branches, otherwise: clear(statement.otherwise, false) };
      }
      let value = substitute(statement.value, replace);
      if (value !== statement.value) {
        changed.add(statement.target);
        value = rewriteExpression(value, cancelLogit);
      }
      note(statement.target, value, outermost);
      return { ...statement, value };
    });
  const zero = (node: Expression): Expression =>
    node.kind === "eta" && gone.has(node.name) ? number(0) : node;
  return prune(model, {
    ...model,
    pk: rewriteStatements(clear(model.pk, true), zero),
    error: rewriteStatements(clear(model.error, true), zero),
    system: model.system && rewriteSystem(model.system, zero),
    omega: withoutVariables(model.omega, gone),
  });
}
