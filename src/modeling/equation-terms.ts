import { add, divide, type Expression, multiply, negate, number, subtract } from "../model/expression.ts";

/** A product over a product, with a sign. */
export interface Term {
  readonly sign: number;
  readonly above: readonly Expression[];
  readonly below: readonly Expression[];
}

/** Beyond this many terms, a product of sums stays as it is written. */
const mostTerms = 64;

/** Multiplies out sums, other than those in a denominator, a power or a function. */
export function expand(node: Expression): Term[] {
  const whole = [{ sign: 1, above: [node], below: [] }];
  const negated = (terms: readonly Term[]): Term[] => terms.map((term) => ({ ...term, sign: -term.sign }));
  if (node.kind === "number" && node.value === 0) return [];
  if (node.kind === "number" && node.value < 0) return negated(expand(number(-node.value)));
  if (node.kind === "number" && node.value === 1) return [{ sign: 1, above: [], below: [] }];
  if (node.kind === "negate") return negated(expand(node.operand));
  if (node.kind !== "binary" || node.operator === "**") return whole;
  const [left, right] = [expand(node.left), expand(node.right)];
  if (node.operator === "+") return [...left, ...right];
  if (node.operator === "-") return [...left, ...negated(right)];
  const factors = node.operator === "*" ? right : [reciprocal(node.right, right)];
  if (left.length * factors.length > mostTerms) return whole;
  return left.flatMap((first) =>
    factors.map((second) => ({
      sign: first.sign * second.sign,
      above: [...first.above, ...second.above],
      below: [...first.below, ...second.below],
    })),
  );
}

function reciprocal(node: Expression, [only, ...others]: readonly Term[]): Term {
  if (!only || others.length > 0) return { sign: 1, above: [], below: [node] };
  return { sign: only.sign, above: only.below, below: only.above };
}

/** The term's size, without its sign. */
export function magnitude({ above, below }: Term): Expression {
  const numerator = above.length > 0 ? above.reduce(multiply) : number(1);
  return below.length > 0 ? divide(numerator, below.reduce(multiply)) : numerator;
}

export function sum(terms: readonly Term[]): Expression {
  const [first, ...rest] = terms.toSorted((a, b) => b.sign - a.sign);
  if (!first) return number(0);
  return rest.reduce(
    (total, term) => (term.sign > 0 ? add : subtract)(total, magnitude(term)),
    first.sign > 0 ? magnitude(first) : negate(magnitude(first)),
  );
}
