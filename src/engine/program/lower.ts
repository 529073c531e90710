import type { Condition, Expression, Reference } from "../../model/expression.ts";
import type { Conditional, Statement } from "../../model/statement.ts";
import type { Graph, Node } from "../graph/graph.ts";
import { lowerCall } from "./functions.ts";

/** What a block of code can see from outside. */
export interface Scope {
  /** For a symbol: its value on entry to the block. */
  read(reference: Reference): Node;
  prediction(): Node;
  /** Whether a variable is 0, rather than what it was before, when no branch assigns it. */
  zeroUnlessAssigned(name: string): boolean;
  /** A solver's amounts can fall just below zero. A negative number's fractional power is then 0. */
  readonly hasRoundedAmounts?: boolean;
}

type Values = Map<string, Node>;

/** Turns statements into graph nodes. Branches become selections, so the result has no control flow. */
export class Lowering {
  /** Each assigned variable as the code so far leaves it. */
  values: Values = new Map();
  /** Variables that are assigned after they were read: running the code twice may not equal running it once. */
  readonly assignedAfterRead = new Set<string>();
  readonly #read = new Set<string>();
  readonly #graph: Graph;
  readonly #scope: Scope;

  constructor(graph: Graph, scope: Scope) {
    this.#graph = graph;
    this.#scope = scope;
  }

  run(statements: readonly Statement[]): this {
    for (const statement of statements) {
      if (statement.kind === "if") this.#branch(statement);
      if (statement.kind !== "assign") continue;
      this.values.set(statement.target, this.expression(statement.value));
      if (this.#read.has(statement.target)) this.assignedAfterRead.add(statement.target);
    }
    return this;
  }

  expression(node: Expression): Node {
    const graph = this.#graph;
    switch (node.kind) {
      case "number":
        return graph.constant(node.value);
      case "prediction":
        return this.#scope.prediction();
      case "symbol":
        this.#read.add(node.name);
        return this.values.get(node.name) ?? this.#scope.read(node);
      case "negate":
        return graph.negate(this.expression(node.operand));
      case "call":
        return lowerCall(
          graph,
          node.name,
          node.args.map((arg) => this.expression(arg)),
        );
      case "binary": {
        if (node.operator === "**")
          return this.#power(this.expression(node.left), this.expression(node.right));
        const method = ({ "+": "add", "-": "subtract", "*": "multiply", "/": "divide" } as const)[
          node.operator
        ];
        return graph[method](this.expression(node.left), this.expression(node.right));
      }
      default:
        return this.#scope.read(node);
    }
  }

  #power(base: Node, exponent: Node): Node {
    const graph = this.#graph;
    const isWhole = exponent.kind === "constant" && Number.isInteger(exponent.value);
    if (isWhole || !this.#scope.hasRoundedAmounts) return graph.power(base, exponent);
    const isFraction = graph.operator("!=", graph.call("trunc", exponent), exponent);
    const isUndefined = graph.operator("&&", graph.operator("<", base, graph.zero), isFraction);
    return graph.power(graph.select(isUndefined, graph.zero, base), exponent);
  }

  #condition(node: Condition): Node {
    const graph = this.#graph;
    if (node.kind === "compare")
      return graph.operator(node.operator, this.expression(node.left), this.expression(node.right));
    if (node.kind === "not") return graph.operator("==", this.#condition(node.operand), graph.zero);
    return graph.operator(
      node.kind === "and" ? "&&" : "||",
      this.#condition(node.left),
      this.#condition(node.right),
    );
  }

  #branch({ branches, otherwise }: Conditional): void {
    const before = this.values;
    const conditions = branches.map(({ condition }) => this.#condition(condition));
    const outcomes = [...branches.map(({ body }) => body), otherwise].map((body) => {
      this.values = new Map(before);
      return this.run(body).values;
    });
    this.values = before;
    for (const name of new Set(outcomes.flatMap((outcome) => [...outcome.keys()]))) {
      const valueIn = (outcome: Values): Node =>
        outcome.get(name) ??
        (this.#scope.zeroUnlessAssigned(name)
          ? this.#graph.zero
          : this.#scope.read({ kind: "symbol", name }));
      const merged = conditions.reduceRight(
        (rest, condition, index) => this.#graph.select(condition, valueIn(outcomes[index]!), rest),
        valueIn(outcomes.at(-1)!),
      );
      before.set(name, merged);
    }
  }
}
