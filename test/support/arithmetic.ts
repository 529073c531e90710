import type { Condition, Expression } from "../../src/model/expression.ts";

type Values = Readonly<Record<string, number>>;

/** Arithmetic on symbols, written apart from the engine so that tests can check a parse against it. */
export function calculate(node: Expression, values: Values = {}): number {
  if (node.kind === "number") return node.value;
  if (node.kind === "symbol") return values[node.name]!;
  if (node.kind === "negate") return -calculate(node.operand, values);
  if (node.kind !== "binary") throw new Error(`No value for a ${node.kind}.`);
  const [a, b] = [calculate(node.left, values), calculate(node.right, values)];
  return { "+": a + b, "-": a - b, "*": a * b, "/": a / b, "**": a ** b }[node.operator];
}

export function holds(node: Condition, values: Values): boolean {
  if (node.kind === "not") return !holds(node.operand, values);
  if (node.kind !== "compare") {
    const [a, b] = [holds(node.left, values), holds(node.right, values)];
    return node.kind === "and" ? a && b : a || b;
  }
  const [a, b] = [calculate(node.left, values), calculate(node.right, values)];
  return { "==": a === b, "!=": a !== b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b }[node.operator];
}
