import { formatNumber } from "../data/fortran-number.ts";
import type { ComparisonOperator, Condition, Expression, Reference } from "../model/expression.ts";
import {
  type Assignment,
  type Conditional,
  exitCodes,
  exitTarget,
  type Statement,
} from "../model/statement.ts";
import { commentLines, fill, lineLimit, withComment } from "./lines.ts";
import { comparisonSpellings } from "./read-expression.ts";
import { isVerbatim } from "./read-verbatim.ts";

/** Writes a named leaf as NONMEM numbers it. */
export type Spell = (reference: Reference) => string;

const precedences = { "+": 1, "-": 1, "*": 2, "/": 2, "**": 4 } as const;
const signPrecedence = 3;
/** Leaves room on the line, however deep the blocks go. */
const widestIndent = 40;
const opposites: Readonly<Record<ComparisonOperator, ComparisonOperator>> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

function precedence(node: Expression): number {
  if (node.kind === "binary") return precedences[node.operator];
  return node.kind === "negate" || (node.kind === "number" && node.value < 0) ? signPrecedence : 5;
}

/** Keeps the tree's order of operations, so that the text gives the same digits. */
export function printExpression(node: Expression, spell: Spell): string {
  const operand = (child: Expression, least: number, afterOperator: boolean): string => {
    const text = printExpression(child, spell);
    // Fortran allows no two operators in a row.
    return precedence(child) < least || (afterOperator && text.startsWith("-")) ? `(${text})` : text;
  };
  switch (node.kind) {
    case "number":
      return formatNumber(node.value);
    case "prediction":
      return "F";
    case "negate":
      return `-${operand(node.operand, signPrecedence, true)}`;
    case "call":
      return `${node.name}(${node.args.map((argument) => printExpression(argument, spell)).join(", ")})`;
    case "binary": {
      const own = precedences[node.operator];
      const left = operand(node.left, node.operator === "**" ? own + 1 : own, false);
      const operator = own === 1 ? ` ${node.operator} ` : node.operator;
      return `${left}${operator}${operand(node.right, own + 1, true)}`;
    }
    default:
      return spell(node);
  }
}

/** As alternatives of conjunctions, since NM-TRAN allows no logical operator inside parentheses. */
function alternatives(node: Condition, negated: boolean, spell: Spell): string[][] {
  if (node.kind === "not") return alternatives(node.operand, !negated, spell);
  if (node.kind === "compare") {
    const [operator] = comparisonSpellings[negated ? opposites[node.operator] : node.operator];
    return [[`${printExpression(node.left, spell)}${operator}${printExpression(node.right, spell)}`]];
  }
  const [left, right] = [alternatives(node.left, negated, spell), alternatives(node.right, negated, spell)];
  if ((node.kind === "or") !== negated) return [...left, ...right];
  return left.flatMap((first) => right.map((second) => [...first, ...second]));
}

function printCondition(condition: Condition, spell: Spell): string {
  return alternatives(condition, false, spell)
    .map((all) => all.join(" .AND. "))
    .join(" .OR. ");
}

export function printStatements(statements: readonly Statement[], spell: Spell, indent = ""): string[] {
  return statements.flatMap((statement) => {
    if (statement.kind === "comment") {
      if (!statement.isCode) return commentLines(statement.comment, indent);
      return isVerbatim(statement) ? statement.comment : keptLines(statement.comment, indent);
    }
    if (statement.kind === "if") return printConditional(statement, spell, indent);
    return codeLines(printAssignment(statement, spell), indent, statement.comment);
  });
}

function printAssignment(assignment: Assignment, spell: Spell): string {
  const { target, value, randomSource } = assignment;
  if (randomSource !== undefined) return `CALL RANDOM(${randomSource}, ${target})`;
  if (target !== exitTarget) return `${target} = ${printExpression(value, spell)}`;
  const { level, code } = exitCodes(assignment);
  return `EXIT ${level} ${code}`;
}

/** Breaks only a line that is too long, and never inside quotes. */
function keptLines(text: string, indent: string): string[] {
  const pieces = text.match(/(?:"[^"]*"|'[^']*'|[^ ,])*[ ,]*/g) ?? [];
  const lines = fill([indent, ...pieces], `${indent}    `, lineLimit - 2);
  return lines.map((line, index) => (index < lines.length - 1 ? `${line} &` : line));
}

function printConditional(
  { branches, otherwise, comment, repeats }: Conditional,
  spell: Spell,
  indent: string,
): string[] {
  const [first] = branches;
  if (!first) return printStatements(otherwise, spell, indent);
  const inner = `${indent}  `.slice(0, widestIndent);
  if (repeats) {
    const opening = codeLines(`DO WHILE (${printCondition(first.condition, spell)})`, indent, comment);
    return [...opening, ...printStatements(first.body, spell, inner), `${indent}ENDDO`];
  }
  const [only] = first.body;
  const isSingle = branches.length === 1 && first.body.length === 1 && otherwise.length === 0;
  if (isSingle && only?.kind === "assign" && only.comment === undefined) {
    const assignment = printAssignment(only, spell);
    return codeLines(`IF (${printCondition(first.condition, spell)}) ${assignment}`, indent, comment);
  }
  return [
    ...branches.flatMap(({ condition, body }, index) => [
      ...codeLines(
        `${index === 0 ? "IF" : "ELSE IF"} (${printCondition(condition, spell)}) THEN`,
        indent,
        index === 0 ? comment : undefined,
      ),
      ...printStatements(body, spell, inner),
    ]),
    ...(otherwise.length > 0 ? [`${indent}ELSE`, ...printStatements(otherwise, spell, inner)] : []),
    `${indent}ENDIF`,
  ];
}

function codeLines(code: string, indent: string, comment: string | undefined): string[] {
  const pieces = code.split(/(?<=[ /]|(?<!\*)\*(?!\*)|\*\*|\((?=\()|\)(?=\){8})|(?<=\(\w+\(\w+)\((?=\w+\())/);
  const lines = fill([indent, ...pieces], `${indent}    `);
  return lines.flatMap((line, index) =>
    index < lines.length - 1 ? `${line} &` : withComment(line, comment),
  );
}
