import { type Condition, type Expression, number } from "../model/expression.ts";
import { type Assignment, assignments, type Branch, type Statement } from "../model/statement.ts";
import { conditionReferences, expressionReferences, isReference } from "../model/traverse.ts";
import { evaluate, holds } from "./evaluate.ts";
import { nodesOf } from "./inline.ts";
import { substitute } from "./substitute.ts";

/** Rewrites code for the records on which some columns have given values: the tests of those are decided. */
export class Specialiser {
  /** The assignment behind each that was rewritten. */
  readonly origins = new Map<Assignment, Assignment>();
  #known: Map<string, number>;
  /** The columns, and the variables that follow from them. Other constants stay as they are written. */
  readonly #selecting: Set<string>;

  constructor(columns: ReadonlyMap<string, number>) {
    this.#known = new Map(columns);
    this.#selecting = new Set(columns.keys());
  }

  /** Statements must come in the order in which they run. */
  run(code: readonly Statement[]): Statement[] {
    return code.flatMap((statement): Statement[] => {
      if (statement.kind === "comment") return [statement];
      if (statement.kind === "assign") return [this.#assignment(statement)];
      const targets = assignments([statement]).map(({ target }) => target);
      const forget = (): void => {
        for (const target of targets) this.#known.delete(target);
      };
      if (statement.repeats) {
        forget();
        return [statement];
      }
      const open: Branch[] = [];
      let otherwise = statement.otherwise;
      for (const branch of statement.branches) {
        const condition = this.decide(branch.condition);
        if (condition === true) {
          otherwise = branch.body;
          break;
        }
        if (condition !== false) open.push({ ...branch, condition });
      }
      if (open.length === 0) {
        for (const target of targets) this.#selecting.add(target);
        return this.run(otherwise);
      }
      const entry = this.#known;
      const alone = (body: readonly Statement[]): Statement[] => {
        this.#known = new Map(entry);
        return this.run(body);
      };
      const branches = open.map((branch) => ({ ...branch, body: alone(branch.body) }));
      const rewritten = { ...statement, branches, otherwise: alone(otherwise) };
      this.#known = entry;
      forget();
      return [rewritten];
    });
  }

  /** True, false, or the part that is still open. */
  decide(node: Condition): Condition | boolean {
    if (node.kind === "compare") {
      const isDecided =
        [node.left, node.right].every((side) => this.#isKnown(side)) &&
        conditionReferences(node).some(({ name }) => this.#selecting.has(name));
      return isDecided ? holds(node, (leaf) => this.#value(leaf)) : node;
    }
    if (node.kind === "not") {
      const operand = this.decide(node.operand);
      return typeof operand === "boolean" ? !operand : { ...node, operand };
    }
    const [left, right] = [this.decide(node.left), this.decide(node.right)];
    const settles = node.kind === "or";
    if (left === settles || right === settles) return settles;
    if (typeof left === "boolean") return right;
    return typeof right === "boolean" ? left : { ...node, left, right };
  }

  #assignment(statement: Assignment): Assignment {
    const { target } = statement;
    // Indicators, as in Y = Q1*Y1 + Q2*Y2, go in as numbers, which removes the terms of the others.
    const value = substitute(statement.value, (leaf) => {
      const known = leaf.kind === "symbol" && this.#selecting.has(leaf.name) ? this.#value(leaf) : undefined;
      return known === 0 || known === 1 ? number(known) : undefined;
    });
    if (this.#isKnown(statement.value)) {
      if (expressionReferences(statement.value).some(({ name }) => this.#selecting.has(name)))
        this.#selecting.add(target);
      this.#known.set(
        target,
        evaluate(statement.value, (leaf) => this.#value(leaf)),
      );
    } else this.#known.delete(target);
    if (value === statement.value) return statement;
    const rewritten = { ...statement, value };
    this.origins.set(rewritten, statement);
    return rewritten;
  }

  #isKnown(node: Expression): boolean {
    return nodesOf(node).every((leaf) =>
      isReference(leaf) ? leaf.kind === "symbol" && this.#known.has(leaf.name) : leaf.kind !== "prediction",
    );
  }

  #value(leaf: Expression): number {
    return (leaf.kind === "symbol" ? this.#known.get(leaf.name) : undefined) ?? Number.NaN;
  }
}
