import { symbol } from "../../model/expression.ts";
import type { Model } from "../../model/model.ts";
import { assignments } from "../../model/statement.ts";
import type { EstimationStep } from "../../model/steps.ts";
import type { Graph, Node } from "../graph/graph.ts";
import type { ModelGraph } from "./model-graph.ts";

/** What a row's first value is. The first three are the values of `F_FLAG`. */
export const RowKind = {
  prediction: 0,
  likelihood: 1,
  minusTwoLogLikelihood: 2,
  /** The z of a likelihood Φ(z) + c. The row has c in the place of V. */
  probit: 3,
  /** A prediction that shares its epsilons with other rows. */
  correlated: 4,
  /** `F_FLAG` has none of its three values. */
  invalid: 5,
} as const;

export function responseOf(model: Model): EstimationStep["response"] {
  return model.estimation.findLast(({ response }) => response)?.response;
}

/** Whether the code can set `F_FLAG` to something other than zero. */
export function setsFlag(model: Model): boolean {
  return assignments([...model.pk, ...model.error]).some(
    ({ target, value }) => target === "F_FLAG" && !(value.kind === "number" && value.value === 0),
  );
}

/** Whether Y can be a likelihood on some record. */
export function hasLikelihoodRecords(model: Model): boolean {
  return responseOf(model) !== undefined || setsFlag(model);
}

export function kindNode(code: ModelGraph, model: Model): Node {
  const { graph } = code;
  const response = responseOf(model);
  if (response) return graph.constant(RowKind[response === "-2ll" ? "minusTwoLogLikelihood" : "likelihood"]);
  if (!setsFlag(model)) return graph.zero;
  const flag = code.error.expression(symbol("F_FLAG"));
  return [0, 1, 2]
    .map((value) => graph.constant(value))
    .reduce(
      (rest, value) => graph.select(graph.operator("==", flag, value), value, rest),
      graph.constant(RowKind.invalid),
    );
}

/** The first two values of a likelihood's row, and its kind. */
export type LikelihoodRow = readonly [value: Node, floor: Node, kind: Node];

/**
 * Finds the branches of Y that are Φ(z) or 1 − Φ(z), with or without a constant added, as censoring writes them.
 * From z the logarithm is exact where Φ underflows or 1 − Φ cancels, and the record's information is known.
 */
export function likelihoodRow(graph: Graph, y: Node): LikelihoodRow {
  const done = new Map<Node, LikelihoodRow>();
  const plain = graph.constant(RowKind.likelihood);
  const split = (node: Node): LikelihoodRow => {
    if (node.kind !== "select") {
      const probit = asProbit(graph, node);
      return probit ? [...probit, graph.constant(RowKind.probit)] : [node, graph.zero, plain];
    }
    const [yes, no] = [visit(node.args[1]!), visit(node.args[2]!)];
    const either = (at: 0 | 1 | 2): Node => graph.select(node.args[0]!, yes[at], no[at]);
    return [either(0), either(1), either(2)];
  };
  const visit = (node: Node): LikelihoodRow => {
    if (!done.has(node)) done.set(node, split(node));
    return done.get(node)!;
  };
  return visit(y);
}

function asProbit(graph: Graph, node: Node): readonly [z: Node, floor: Node] | null {
  const isCdf = (other: Node): boolean => other.kind === "call" && other.name === "normalCdf";
  if (isCdf(node)) return [node.args[0]!, graph.zero];
  if (node.kind !== "operator") return null;
  const [a, b] = [node.args[0]!, node.args[1]!];
  if (node.operator === "-" && a === graph.one && isCdf(b)) return [graph.negate(b.args[0]!), graph.zero];
  const [floor, rest] = a.kind === "constant" ? [a, b] : [b, a];
  const inner =
    node.operator === "+" && floor.kind === "constant" && floor.value > 0 && asProbit(graph, rest);
  return inner ? [inner[0], graph.add(inner[1], floor)] : null;
}
