import type { FunctionName } from "../../model/expression.ts";
import type { Graph, Node, Primitive } from "../graph/graph.ts";

const plain = {
  ABS: "abs",
  ACOS: "acos",
  ASIN: "asin",
  ATAN: "atan",
  COS: "cos",
  EXP: "exp",
  GAMLN: "logGamma",
  INT: "trunc",
  LOG: "log",
  PHI: "normalCdf",
  SIN: "sin",
  SQRT: "sqrt",
  TAN: "tan",
} as const satisfies Partial<Record<FunctionName, Primitive>>;

/** What NONMEM's protected functions put in the place of zero. */
const smallest = 2.8e-103;

/** Writes a function of the modelling language in the graph's primitives. */
export function lowerCall(graph: Graph, name: FunctionName, args: readonly Node[]): Node {
  const [a, b] = [args[0]!, args[1]!];
  const max = (x: Node, y: Node): Node => graph.select(graph.operator("<", x, y), y, x);
  const min = (x: Node, y: Node): Node => graph.select(graph.operator(">", x, y), y, x);
  const after = (outer: FunctionName, inner: FunctionName): Node =>
    lowerCall(graph, outer, [lowerCall(graph, inner, args)]);
  switch (name) {
    case "LOG10":
      return graph.divide(graph.call("log", a), graph.constant(Math.LN10));
    case "MAX":
      return max(a, b);
    case "MIN":
      return min(a, b);
    case "MOD":
      return graph.subtract(a, graph.multiply(b, graph.call("trunc", graph.divide(a, b))));
    case "PNP":
      return max(a, graph.constant(smallest));
    case "PNG":
      return max(a, graph.zero);
    case "PHE":
      return min(a, graph.constant(100));
    case "PZR": {
      const floor = graph.constant(smallest);
      return graph.select(graph.operator("<", graph.call("abs", a), floor), floor, a);
    }
    case "PDZ":
      return graph.divide(graph.one, lowerCall(graph, "PZR", args));
    case "PEXP":
      return after("EXP", "PHE");
    case "PLOG":
      return after("LOG", "PNP");
    case "PLOG10":
      return after("LOG10", "PNP");
    case "PSQRT":
      return after("SQRT", "PNG");
    default:
      return graph.call(plain[name], a);
  }
}
