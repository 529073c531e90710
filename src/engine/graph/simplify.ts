import type { Graph, Node } from "./graph.ts";

/** Terms by their factors' ids. */
type Polynomial = Map<string, { readonly factors: readonly Node[]; readonly coefficient: number }>;

/** A product of sums with more terms than this is left as it is. */
const mostTerms = 64;
/** Likewise for the factors of a term, which double with each squaring. */
const mostFactors = 64;

function degree(polynomial: Polynomial): number {
  return [...polynomial.values()].reduce((most, { factors }) => Math.max(most, factors.length), 0);
}

/** Multiplies sums out and cancels equal terms, so that what leaves one compartment and enters another is exactly 0. */
export function simplifier(graph: Graph): (node: Node) => Node {
  const done = new Map<Node, Polynomial>();
  const include = (into: Polynomial, unsorted: readonly Node[], coefficient: number): Polynomial => {
    const factors = unsorted.toSorted((a, b) => a.id - b.id);
    const key = factors.map(({ id }) => id).join();
    const total = (into.get(key)?.coefficient ?? 0) + coefficient;
    if (total === 0) into.delete(key);
    else into.set(key, { factors, coefficient: total });
    return into;
  };
  const expand = (node: Node): Polynomial => {
    const result = done.get(node) ?? multiplyOut(node) ?? include(new Map(), [node], 1);
    done.set(node, result);
    return result;
  };
  const multiplyOut = (node: Node): Polynomial | null => {
    if (node.kind === "constant") return include(new Map(), [], node.value);
    if (node.kind !== "operator" || !["+", "-", "*"].includes(node.operator)) return null;
    const [left, right] = [expand(node.args[0]!), expand(node.args[1]!)];
    const result: Polynomial = new Map(node.operator === "*" ? [] : left);
    if (node.operator === "*" && left.size * right.size > mostTerms) return null;
    if (node.operator === "*" && degree(left) + degree(right) > mostFactors) return null;
    for (const { factors, coefficient } of right.values()) {
      if (node.operator !== "*") include(result, factors, node.operator === "+" ? coefficient : -coefficient);
      else
        for (const other of left.values())
          include(result, [...other.factors, ...factors], other.coefficient * coefficient);
    }
    return result;
  };
  return (node) =>
    graph.sum(
      [...expand(node)]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([, { factors, coefficient }]) => graph.product(graph.constant(coefficient), ...factors)),
    );
}
