import { number } from "../model/expression.ts";
import { type Assignment, assign, type Comment, exit } from "../model/statement.ts";
import { type Resolve, readExpression, readSubscripts, readUnsigned } from "./read-expression.ts";
import { allStages, onlySetsUp, onlySimulates } from "./stages.ts";
import type { TokenReader } from "./tokens.ts";

export interface Scope {
  /** The record's name. */
  readonly record: string;
  readonly resolve: Resolve;
  /** The variable that an assignment sets. `staged` is true under a condition on ICALL. */
  readonly target: (
    name: string,
    subscripts: readonly string[],
    reader: TokenReader,
    staged: boolean,
  ) => string;
}

const fileStatements = /^(?:WRITE|PRINT|OPEN|CLOSE|REWIND)$/;

const refusedStatements: readonly (readonly [start: RegExp, remedy: string])[] = [
  [/^DO$/, "Write the loop as DO WHILE (...) and ENDDO."],
  [/^RETURN$/, "Put the code after it under an IF."],
  [/^(?:CALL|INCLUDE|USE|GOTO|READ)$/, "Write the calculation in abbreviated code."],
  [fileStatements, "Remove it, and list the values in a $TABLE."],
];

/** A statement that opens no block. It runs at the given values of ICALL. */
export function readAction(
  reader: TokenReader,
  scope: Scope,
  stages: readonly number[],
): Assignment | Comment {
  const first = reader.peek()?.text ?? "";
  if (reader.peek(1)?.text !== "=") {
    if (first === "EXIT") return readExit(reader, scope);
    const kept = onlySimulates(stages) && readSimulationStatement(reader, scope);
    if (kept) return kept;
    const refused = refusedStatements.find(([start]) => start.test(first));
    if (refused) reader.fail(`${first} is not supported.`, refused[1]);
  }
  if (onlySetsUp(stages)) {
    reader.fail(
      "Code that runs only when ICALL is 0 or 1 is not supported.",
      "Set first values under IF (NEWIND.EQ.0), and change the data in their file.",
    );
  }
  const { text } = reader.take("name", "a variable to assign");
  const subscripts = readSubscripts(reader);
  reader.expect("=");
  const target = scope.target(text, subscripts, reader, stages.length < allStages.length);
  return assign(target, readExpression(reader, scope.resolve));
}

function readExit(reader: TokenReader, { record }: Scope): Assignment {
  if (record === "MIX") {
    reader.fail(`EXIT in $${record} is not supported.`, "Bound the thetas of the probabilities.");
  }
  reader.expect("EXIT");
  const level = reader.done ? 1 : readUnsigned(reader);
  const code = reader.done ? 0 : readUnsigned(reader);
  if ((level === 1 || level === 2) && Number.isInteger(code) && code < 1000) return exit(level, code);
  return reader.fail(`EXIT ${level} ${code} is not supported.`, "Write EXIT 1 or EXIT 2, then 0 to 999.");
}

/** No estimation reaches these, so they are only kept for the printed model. */
function readSimulationStatement(reader: TokenReader, scope: Scope): Assignment | Comment | undefined {
  if (reader.accept("CALL", "RANDOM", "(")) {
    const randomSource = readUnsigned(reader);
    reader.expect(",");
    const target = scope.target(reader.take("name", "R").text, [], reader, true);
    reader.expect(")");
    return { ...assign(target, number(0)), randomSource };
  }
  const first = reader.peek()?.text ?? "";
  if (first !== "CALL" && first !== "RETURN" && !fileStatements.test(first)) return undefined;
  return { kind: "comment", comment: reader.takeRest(), isCode: true };
}
