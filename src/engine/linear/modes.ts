import type { Graph, Node } from "../graph/graph.ts";

/** Within a block, a unit amount in `from` leaves Σ weight(to, from)·exp(−rate·t) in `to`, over the modes. */
export interface Mode {
  readonly rate: Node;
  weight(to: number, from: number): Node;
}

/** The rate constants around a block. Absent ones are the graph's zero. */
export interface BlockRates {
  between(from: number, to: number): Node;
  /** To anywhere outside the block. */
  exit(from: number): Node;
}

/**
 * The modes of one compartment, or of a hub with one or two others that exchange with it alone. Such blocks
 * have real eigenvalues. Null for any other block. The modes come fastest first.
 */
export function blockModes(graph: Graph, members: readonly number[], rates: BlockRates): Mode[] | null {
  if (members.length === 1) return [{ rate: rates.exit(members[0]!), weight: () => graph.one }];
  const linked = (a: number, b: number): boolean => rates.between(a, b) !== graph.zero;
  const hub = members.find((centre) =>
    members.every((a) => members.every((b) => a === b || linked(a, b) === (a === centre || b === centre))),
  );
  if (hub === undefined || members.length > 3) return null;
  const leaves = members.filter((member) => member !== hub);
  const outflow = (from: number): Node =>
    graph.sum([rates.exit(from), ...members.map((to) => rates.between(from, to))]);
  const star = {
    exit: rates.exit(hub),
    total: outflow(hub),
    leaves: leaves.map((leaf) => ({
      out: rates.between(hub, leaf),
      back: rates.between(leaf, hub),
      exit: rates.exit(leaf),
      total: outflow(leaf),
    })),
  };
  const eigenvalues = leaves.length === 1 ? twoEigenvalues(graph, star) : threeEigenvalues(graph, star);

  // The weights are the residues of (sI − K)⁻¹: the adjugate at s = −λ over the gaps to the other eigenvalues.
  return eigenvalues.map((rate, mode) => {
    const gaps = graph.product(
      ...eigenvalues.filter((_, other) => other !== mode).map((other) => graph.subtract(other, rate)),
    );
    const diagonal = (member: number): Node => graph.subtract(outflow(member), rate);
    const adjugate = (to: number, from: number): Node => {
      const bystanders = leaves.filter((leaf) => leaf !== to && leaf !== from);
      const rest = graph.product(...bystanders.map(diagonal));
      if (to !== from) {
        const inward = from === hub ? graph.one : rates.between(from, hub);
        return graph.product(inward, to === hub ? graph.one : rates.between(hub, to), rest);
      }
      if (to === hub) return rest;
      const loops = bystanders.map((leaf) =>
        graph.multiply(rates.between(hub, leaf), rates.between(leaf, hub)),
      );
      return graph.subtract(graph.multiply(diagonal(hub), rest), graph.sum(loops));
    };
    return { rate, weight: (to, from) => graph.multiply(adjugate(to, from), graph.divide(graph.one, gaps)) };
  });
}

interface Star {
  readonly exit: Node;
  readonly total: Node;
  readonly leaves: readonly {
    readonly out: Node;
    readonly back: Node;
    readonly exit: Node;
    readonly total: Node;
  }[];
}

// The coefficients below are sums of positive terms, and small roots come from products of roots,
// so that rates a million times apart lose no digits.

function twoEigenvalues(graph: Graph, hub: Star): Node[] {
  const leaf = hub.leaves[0]!;
  const difference = graph.subtract(hub.total, leaf.total);
  const discriminant = graph.add(
    graph.multiply(difference, difference),
    graph.product(graph.constant(4), leaf.out, leaf.back),
  );
  const determinant = graph.add(graph.multiply(hub.exit, leaf.total), graph.multiply(leaf.out, leaf.exit));
  return quadraticRoots(graph, graph.add(hub.total, leaf.total), determinant, discriminant);
}

function threeEigenvalues(graph: Graph, hub: Star): Node[] {
  const [p, q] = [hub.leaves[0]!, hub.leaves[1]!];
  const c2 = graph.sum([hub.total, p.total, q.total]);
  const c1 = graph.sum([
    graph.multiply(hub.exit, graph.add(p.total, q.total)),
    graph.multiply(p.total, q.total),
    graph.multiply(p.out, graph.add(p.exit, q.total)),
    graph.multiply(q.out, graph.add(q.exit, p.total)),
  ]);
  const c0 = graph.sum([
    graph.product(hub.exit, p.total, q.total),
    graph.product(p.out, p.exit, q.total),
    graph.product(q.out, q.exit, p.total),
  ]);
  const x = graph.call("largestRoot", c2, c1, c0);
  const inner = graph.add(graph.multiply(graph.subtract(x, c2), x), c1);
  const value = graph.subtract(graph.multiply(inner, x), c0);
  const slope = graph.add(inner, graph.multiply(x, graph.subtract(graph.add(x, x), c2)));
  const largest = graph.subtract(x, graph.divide(value, slope));
  const product = graph.divide(c0, largest);
  const sum = graph.divide(graph.subtract(c1, product), largest);
  const discriminant = graph.subtract(graph.multiply(sum, sum), graph.multiply(graph.constant(4), product));
  return [largest, ...quadraticRoots(graph, sum, product, discriminant)];
}

function quadraticRoots(graph: Graph, sum: Node, product: Node, discriminant: Node): Node[] {
  const larger = graph.multiply(graph.constant(0.5), graph.add(sum, graph.call("sqrt", discriminant)));
  return [larger, graph.divide(product, larger)];
}
