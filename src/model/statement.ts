import type { Condition, Expression } from "./expression.ts";

export interface Assignment {
  readonly kind: "assign";
  /** Upper case. */
  readonly target: string;
  readonly value: Expression;
  readonly comment?: string;
}

export interface Branch {
  readonly condition: Condition;
  readonly body: readonly Statement[];
}

/** IF, any ELSE IFs, and ELSE, which may be empty. */
export interface Conditional {
  readonly kind: "if";
  readonly branches: readonly Branch[];
  readonly otherwise: readonly Statement[];
  readonly comment?: string;
}

export interface Comment {
  readonly kind: "comment";
  readonly comment: string;
}

/**
 * Statements run in order on each record, and a variable may be assigned many times. One that a record
 * leaves unassigned keeps its value from the record before, unless it depends on an eta: then it is 0.
 */
export type Statement = Assignment | Conditional | Comment;

export function assign(target: string, value: Expression): Assignment {
  return { kind: "assign", target, value };
}

export function when(condition: Condition, ...body: Statement[]): Conditional {
  return { kind: "if", branches: [{ condition, body }], otherwise: [] };
}

/** Every assignment, conditional ones included, in the order written. */
export function assignments(statements: readonly Statement[]): Assignment[] {
  return statements.flatMap((statement) => {
    if (statement.kind === "assign") return [statement];
    if (statement.kind === "comment") return [];
    return assignments([...statement.branches.flatMap((branch) => branch.body), ...statement.otherwise]);
  });
}
