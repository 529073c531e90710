import { type Condition, type Expression, number } from "./expression.ts";

export interface Assignment {
  readonly kind: "assign";
  /** Upper case. */
  readonly target: string;
  readonly value: Expression;
  readonly comment?: string;
  /** The n of `CALL RANDOM(n,R)`, in a simulation block. NONMEM draws the value; the engine cannot run it. */
  readonly randomSource?: number;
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
  /** DO WHILE: the one branch runs again for as long as its condition holds. `otherwise` is empty. */
  readonly repeats?: boolean;
  readonly comment?: string;
}

export interface Comment {
  readonly kind: "comment";
  readonly comment: string;
  /**
   * The text is a line of code for NONMEM that changes no estimate, and is printed as it is: Fortran that
   * raises its solver's step limit, or a WRITE, CALL or RETURN in a simulation block.
   */
  readonly isCode?: boolean;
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

/**
 * `EXIT n k` is an assignment of `1000 n + k` to this, which no variable can be called. Once one has run, the
 * record has no prediction: n = 1 asks for other etas or thetas, and n = 2 ends the estimation.
 */
export const exitTarget = "#EXIT";

export function exit(level: number, code: number): Assignment {
  return assign(exitTarget, number(1000 * level + code));
}

export function exitCodes({ value }: Assignment): { level: number; code: number } {
  const both = value.kind === "number" ? value.value : 1000;
  return { level: Math.floor(both / 1000), code: both % 1000 };
}

/** Whether assigning this has an effect though no code reads it. It must be neither pruned nor renamed. */
export function actsByName(target: string): boolean {
  return (
    target === exitTarget ||
    /^(?:Y|F_FLAG|MTDIFF|MDVRES|DV_LOQ|DV_LAQ|CDF_LA?|NPDE_MODE|NSPOP|(?:MTIME|P)\(\d+\))$/.test(target)
  );
}

/** Every assignment, conditional ones included, in the order written. */
export function assignments(statements: readonly Statement[]): Assignment[] {
  return statements.flatMap((statement) => {
    if (statement.kind === "assign") return [statement];
    if (statement.kind === "comment") return [];
    return assignments([...statement.branches.flatMap((branch) => branch.body), ...statement.otherwise]);
  });
}
