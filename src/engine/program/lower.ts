import { checkLimit, limits } from "../../data/limits.ts";
import { type Condition, type Expression, type Reference, symbol } from "../../model/expression.ts";
import {
  assignments,
  type Branch,
  type Conditional,
  exitTarget,
  type Statement,
} from "../../model/statement.ts";
import type { Graph, Node } from "../graph/graph.ts";
import { endlessLoop } from "./exits.ts";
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

function checkDepth(name: string, { depth }: Node): void {
  checkLimit("chainedOperations", depth, `operations in a row that lead to ${name}`, {
    remedy: "Use a DO WHILE for repeated statements, or a column of the data for a list of values.",
  });
}

/** Turns statements into graph nodes. Branches become selections, so the only control flow left is loops. */
export class Lowering {
  /** Each assigned variable as the code so far leaves it. */
  values: Values = new Map();
  /** Variables that are assigned after they were read: running the code twice may not equal running it once. */
  readonly assignedAfterRead = new Set<string>();
  readonly #read = new Set<string>();
  readonly #graph: Graph;
  readonly #scope: Scope;
  /** Whether the present statement runs. Both sides of a selection are computed, but a loop there must not be. */
  #isReached: Node;

  constructor(graph: Graph, scope: Scope) {
    this.#graph = graph;
    this.#scope = scope;
    this.#isReached = graph.one;
    this.values.set(exitTarget, graph.zero);
  }

  /** The code of the first EXIT that has run, or 0. */
  get exit(): Node {
    return this.values.get(exitTarget)!;
  }

  run(statements: readonly Statement[]): this {
    for (const statement of statements) {
      if (statement.kind === "assign") this.#assign(statement.target, this.expression(statement.value));
      else if (statement.kind === "if" && statement.repeats) this.#loop(statement.branches[0]!);
      else if (statement.kind === "if") this.#branch(statement);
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

  #assign(name: string, value: Node): void {
    const graph = this.#graph;
    checkDepth(name, value);
    this.values.set(name, name === exitTarget ? graph.select(this.exit, this.exit, value) : value);
    if (this.#read.has(name)) this.assignedAfterRead.add(name);
  }

  /** The value of a variable that the code has passed by. */
  #unassigned(name: string): Node {
    return this.#scope.zeroUnlessAssigned(name) ? this.#graph.zero : this.#scope.read(symbol(name));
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
    const graph = this.#graph;
    const [before, isReached] = [this.values, this.#isReached];
    const conditions = branches.map(({ condition }) => this.#condition(condition));
    let isOpen = isReached;
    const outcomes = [...branches.map(({ body }) => body), otherwise].map((body, index) => {
      const condition = conditions[index] ?? graph.one;
      this.values = new Map(before);
      this.#isReached = graph.operator("&&", isOpen, condition);
      isOpen = graph.operator("&&", isOpen, graph.operator("==", condition, graph.zero));
      return this.run(body).values;
    });
    [this.values, this.#isReached] = [before, isReached];
    for (const name of new Set(outcomes.flatMap((outcome) => [...outcome.keys()]))) {
      const valueIn = (outcome: Values): Node => outcome.get(name) ?? this.#unassigned(name);
      const merged = conditions.reduceRight(
        (rest, condition, index) => graph.select(condition, valueIn(outcomes[index]!), rest),
        valueIn(outcomes.at(-1)!),
      );
      checkDepth(name, merged);
      before.set(name, merged);
    }
  }

  #loop({ condition, body }: Branch): void {
    const graph = this.#graph;
    const runs = graph.operator("&&", this.#isReached, graph.operator("==", this.exit, graph.zero));
    if (runs === graph.zero) return;
    const assigned = [...new Set([exitTarget, ...assignments(body).map(({ target }) => target)])];
    // The loop's variables: those that it assigns, a count of the rounds, then what it only reads.
    const count = graph.variable(assigned.length);
    const outside: Node[] = [];
    const inside = (value: Node): Node => {
      if (value.kind === "constant") return value;
      if (!outside.includes(value)) outside.push(value);
      return graph.variable(assigned.length + 1 + outside.indexOf(value));
    };
    const inner = new Lowering(graph, {
      ...this.#scope,
      read: (reference) =>
        reference.kind === "symbol" && assigned.includes(reference.name)
          ? graph.variable(assigned.indexOf(reference.name))
          : inside(this.expression(reference)),
      prediction: () => inside(this.#scope.prediction()),
      zeroUnlessAssigned: () => false,
    });
    const goesOn = [
      inside(runs),
      graph.operator("==", graph.variable(0), graph.zero),
      inner.#condition(condition),
    ].reduce((all, part) => graph.operator("&&", all, part));
    const isEndless = graph.operator(">=", count, graph.constant(limits.loopRounds));
    inner.#assign(exitTarget, graph.select(isEndless, graph.constant(endlessLoop), graph.zero));
    inner.run(body);
    const first = assigned.map((name) =>
      inner.assignedAfterRead.has(name)
        ? this.expression(symbol(name))
        : (this.values.get(name) ?? this.#unassigned(name)),
    );
    const next = [
      ...assigned.map((name, index) => inner.values.get(name) ?? graph.variable(index)),
      graph.add(count, graph.one),
      ...outside.map(inside),
    ];
    const loop = graph.loop({ condition: goesOn, next }, [...first, graph.zero, ...outside]);
    for (const [index, name] of assigned.entries()) this.#assign(name, graph.outcome(loop, index));
  }
}
