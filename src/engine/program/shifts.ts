import { type Node, reachable } from "../graph/graph.ts";

/** Changing this theta is the same as moving an eta: by the change in θ, or in ln θ. */
export interface Shift {
  readonly eta: number;
  readonly logarithmic: boolean;
}

/**
 * Finds the thetas that enter only as θ + η, ln θ + η or θ·exp(η), however the user arranged the other terms
 * and factors. Their derivatives follow from the eta's, which saves a pass over the data for each.
 */
export function findShifts(
  roots: readonly Node[],
  parameters: readonly Node[],
  etas: readonly Node[],
): Map<number, Shift> {
  const users = new Map<Node, (Node | null)[]>(roots.map((root) => [root, [null]]));
  for (const node of reachable(roots))
    for (const arg of node.args) users.set(arg, [...(users.get(arg) ?? []), node]);
  const onlyUser = (node: Node): Node | undefined =>
    (users.get(node)?.length === 1 && users.get(node)![0]) || undefined;

  /** The whole sum or product in which the node is a plain term or factor. */
  const enclosing = (node: Node, symmetric: "+" | "*", leftOnly: "-" | "/"): Node => {
    const user = onlyUser(node);
    if (user?.kind !== "operator") return node;
    const passes = user.operator === symmetric || (user.operator === leftOnly && user.args[0] === node);
    return passes ? enclosing(user, symmetric, leftOnly) : node;
  };
  const through = (node: Node, name: "exp" | "log"): Node | undefined => {
    const user = onlyUser(node);
    return user?.kind === "call" && user.name === name ? user : undefined;
  };
  const sumOf = (node: Node): Node => enclosing(node, "+", "-");
  const productOf = (node: Node): Node => enclosing(node, "*", "/");

  const shifts = new Map<number, Shift>();
  for (const [eta, etaNode] of etas.entries()) {
    const sum = sumOf(etaNode);
    const exponential = through(sum, "exp");
    for (const [index, theta] of parameters.entries()) {
      const logarithm = through(productOf(theta), "log");
      if (sumOf(theta) === sum) shifts.set(index, { eta, logarithmic: false });
      else if (
        (logarithm && sumOf(logarithm) === sum) ||
        (exponential && productOf(exponential) === productOf(theta))
      ) {
        shifts.set(index, { eta, logarithmic: true });
      }
    }
  }
  return shifts;
}
