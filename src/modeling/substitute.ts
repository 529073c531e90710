import { type Expression, negate, number } from "../model/expression.ts";
import { evaluate } from "./evaluate.ts";

const is = (node: Expression, value: number): boolean => node.kind === "number" && node.value === value;

/**
 * Replaces leaves, and tidies what that touches: `TVCL*EXP(0)` becomes `TVCL`.
 * An expression that has none of the leaves comes back as the same object.
 */
export function substitute(
  node: Expression,
  replace: (leaf: Expression) => Expression | undefined,
): Expression {
  switch (node.kind) {
    case "negate": {
      const operand = substitute(node.operand, replace);
      if (operand === node.operand) return node;
      return is(operand, 0) ? operand : negate(operand);
    }
    case "call": {
      const args = node.args.map((argument) => substitute(argument, replace));
      if (args.every((argument, index) => argument === node.args[index])) return node;
      return foldConstant({ ...node, args }, args);
    }
    case "binary": {
      const [left, right] = [substitute(node.left, replace), substitute(node.right, replace)];
      return left === node.left && right === node.right ? node : tidyOperation({ ...node, left, right });
    }
    default:
      return replace(node) ?? node;
  }
}

function foldConstant(node: Expression, operands: readonly Expression[]): Expression {
  if (operands.some(({ kind }) => kind !== "number")) return node;
  const value = evaluate(node, () => Number.NaN);
  return value >= 0 && Number.isFinite(value) ? number(Math.abs(value)) : node;
}

/** Drops what a 0 or a 1 among the two operands makes needless. */
export function tidyOperation(node: Extract<Expression, { kind: "binary" }>): Expression {
  const { operator, left, right } = node;
  if (operator === "+" && is(left, 0)) return right;
  if ((operator === "+" || operator === "-") && is(right, 0)) return left;
  if (operator === "-" && is(left, 0)) return negate(right);
  if (operator === "*" && (is(left, 0) || is(right, 0))) return number(0);
  if (operator === "*" && is(left, 1)) return right;
  if (operator !== "+" && operator !== "-" && is(right, 1)) return left;
  if (operator === "/" && is(left, 0)) return left;
  if (operator === "**" && (is(left, 1) || is(right, 0))) return number(1);
  return foldConstant(node, [left, right]);
}
