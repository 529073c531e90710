import { type Expression, epsilon, symbol } from "../../model/expression.ts";
import type { Model } from "../../model/model.ts";
import { triangleIndex } from "../../model/parameters.ts";
import { differentiator } from "../graph/derivative.ts";
import type { Node } from "../graph/graph.ts";
import type { ModelGraph } from "./model-graph.ts";

/**
 * What a program writes for each record. With f = Y and H = ∂Y/∂ε at ε = 0, and V = H·Σ·Hᵀ:
 *
 * - `likelihood`: f, V, ∂f/∂η, ∂V/∂η
 * - `diagnostics`: those, then for each epsilon H and ∂H/∂η
 * - `values`: the expressions, at the given epsilons and without derivatives
 */
export type Purpose =
  | { readonly kind: "likelihood" | "diagnostics" }
  | { readonly kind: "values"; readonly expressions: readonly Expression[] };

export function outputNodes(code: ModelGraph, model: Model, purpose: Purpose): Node[] {
  if (purpose.kind === "values")
    return purpose.expressions.map((expression) => code.error.expression(expression));
  const { graph, byEta } = code;
  const y = code.error.expression(symbol("Y"));
  const atZero = withoutEpsilons(code);
  const slopes = new Map(
    code.epsilons.map((name) => {
      const variable = code.read(epsilon(name));
      return [
        name,
        atZero(differentiator(graph, (input) => (input === variable ? graph.one : undefined))(y)),
      ];
    }),
  );
  const terms = model.sigma.flatMap(({ variables, repeats, elements }) =>
    [variables, ...repeats].flatMap((set) =>
      set.flatMap((first, row) =>
        set.map((second, column) => {
          const covariance = code.read({
            kind: "variance",
            name: elements[triangleIndex(row, column)]!.name,
          });
          return graph.product(slopes.get(first)!, slopes.get(second)!, covariance);
        }),
      ),
    ),
  );
  const [f, v] = [atZero(y), graph.sum(terms)];
  const gradient = (node: Node): Node[] => byEta.map((derivative) => derivative(node));
  const extra =
    purpose.kind === "diagnostics" ? [...slopes.values()].flatMap((h) => [h, ...gradient(h)]) : [];
  return [f, v, ...gradient(f), ...gradient(v), ...extra];
}

export function withoutEpsilons(code: ModelGraph): (node: Node) => Node {
  return code.graph.substitution(
    new Map(code.epsilons.map((name) => [code.read(epsilon(name)), code.graph.zero])),
  );
}
