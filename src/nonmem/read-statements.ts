import { InputError } from "../data/input-error.ts";
import type { Condition } from "../model/expression.ts";
import { type Assignment, assign, type Statement, when } from "../model/statement.ts";
import { conditionReferences } from "../model/traverse.ts";
import { type Resolve, readCondition, readExpression, readSubscripts } from "./read-expression.ts";
import type { FilePlace, SourceLine } from "./records.ts";
import { TokenReader, tokenize } from "./tokens.ts";

export interface Scope {
  readonly resolve: Resolve;
  /** The variable that an assignment sets. `staged` is true under a condition on ICALL. */
  readonly target: (
    name: string,
    subscripts: readonly string[],
    reader: TokenReader,
    staged: boolean,
  ) => string;
}

interface OpenConditional {
  readonly place: FilePlace;
  readonly branches: { condition: Condition; body: Statement[] }[];
  readonly otherwise: Statement[];
  inElse: boolean;
}

const refusedStatements: readonly (readonly [start: RegExp, name: string, remedy: string])[] = [
  [/^(?:DO|DOWHILE|ENDDO)$/, "DO WHILE", "Write the loop's steps out."],
  [/^(?:EXIT|RETURN)$/, "", "Remove it, and keep the parameters in range with bounds on the thetas."],
  [/^(?:CALL|INCLUDE|USE)$/, "", "Write the calculation in abbreviated code."],
  [/^(?:WRITE|PRINT|OPEN|CLOSE|REWIND)$/, "", "Remove it, and list the values in a $TABLE."],
  [/^"$/, "Verbatim Fortran", "Remove the lines that start with a double quote."],
];

/** Reads abbreviated code. */
export function readStatements(lines: readonly SourceLine[], scope: Scope): Statement[] {
  const statements: Statement[] = [];
  const open: OpenConditional[] = [];
  const body = (): Statement[] => {
    const inner = open.at(-1);
    if (!inner) return statements;
    return inner.inElse ? inner.otherwise : (inner.branches.at(-1)?.body ?? statements);
  };

  for (const line of lines) {
    const reader = new TokenReader(tokenize(line), line.place);
    const remark = line.comment === undefined ? {} : { comment: line.comment };
    const guards = open.flatMap(({ branches }) => branches.map((branch) => branch.condition));
    const innermost = (word: string): OpenConditional => {
      const inner = open.at(-1);
      if (inner && (word === "ENDIF" || !inner.inElse)) return inner;
      return reader.fail(`${word} has no IF to belong to.`, "A block opens with IF (...) THEN.");
    };
    const before = body().length;
    const holder = body();

    if (reader.accept("ENDIF") || reader.accept("END", "IF")) {
      innermost("ENDIF");
      open.pop();
    } else if (reader.accept("ELSEIF") || reader.accept("ELSE", "IF")) {
      innermost("ELSE IF").branches.push({ condition: readGuard(reader, scope), body: [] });
      reader.expect("THEN");
    } else if (reader.accept("ELSE")) {
      innermost("ELSE").inElse = true;
    } else if (reader.accept("IF")) {
      const condition = readGuard(reader, scope);
      if (reader.accept("THEN")) {
        const block = { branches: [{ condition, body: [] }], otherwise: [] };
        holder.push({ kind: "if", ...block, ...remark });
        open.push({ ...block, place: line.place, inElse: false });
      } else {
        holder.push({ ...when(condition, readAssignment(reader, scope, [...guards, condition])), ...remark });
      }
    } else if (!reader.done) {
      holder.push({ ...readAssignment(reader, scope, guards), ...remark });
    }
    if (!reader.done) reader.unexpected("the end of the line");
    const commentPlaced = holder.length > before;
    if (line.comment !== undefined && !commentPlaced) body().push({ kind: "comment", comment: line.comment });
  }

  const unclosed = open.at(-1);
  if (unclosed) throw new InputError("This IF is never closed.", { ...unclosed.place, remedy: "Add ENDIF." });
  return statements;
}

function readGuard(reader: TokenReader, { resolve }: Scope): Condition {
  reader.expect("(");
  const condition = readCondition(reader, resolve);
  reader.expect(")");
  return condition;
}

function readAssignment(reader: TokenReader, scope: Scope, guards: readonly Condition[]): Assignment {
  const first = reader.peek()?.text ?? "";
  const refused = refusedStatements.find(([start]) => start.test(first));
  if (refused && reader.peek(1)?.text !== "=")
    reader.fail(`${refused[1] || first} is not supported.`, refused[2]);
  const { text } = reader.take("name", "a variable to assign");
  const subscripts = readSubscripts(reader);
  reader.expect("=");
  const staged = guards.flatMap(conditionReferences).some(({ name }) => name === "ICALL");
  return assign(scope.target(text, subscripts, reader, staged), readExpression(reader, scope.resolve));
}
