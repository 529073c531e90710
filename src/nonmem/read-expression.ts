import { parseNumber } from "../data/fortran-number.ts";
import {
  add,
  type ComparisonOperator,
  type Condition,
  call,
  compare,
  divide,
  type Expression,
  type FunctionName,
  functionArity,
  multiply,
  negate,
  number,
  power,
  subtract,
} from "../model/expression.ts";
import type { TokenReader } from "./tokens.ts";

/** Says what a name means, with its subscripts if it has any. The reader is there for errors. */
export type Resolve = (name: string, subscripts: readonly string[], reader: TokenReader) => Expression;

/** The first spelling of each is the one that is printed. */
export const comparisonSpellings: Readonly<Record<ComparisonOperator, readonly string[]>> = {
  "==": [".EQ.", "==", ".EQN."],
  "!=": [".NE.", "/=", ".NEN."],
  "<": [".LT.", "<"],
  "<=": [".LE.", "<="],
  ">": [".GT.", ">"],
  ">=": [".GE.", ">="],
};

/** Fortran's older spellings put D or A in front, and 1 after MIN and MAX. */
function functionName(name: string): FunctionName | undefined {
  const plain = name
    .replace(/^D(?=(?:ABS|A?COS|A?SIN|A?TAN|EXP|INT|LOG|LOG10|MOD|SQRT)$)|^A(?=LOG(?:10)?$)/, "")
    .replace(/^[DA](MIN|MAX)1$/, "$1");
  return Object.hasOwn(functionArity, plain) ? (plain as FunctionName) : undefined;
}

export function readExpression(reader: TokenReader, resolve: Resolve): Expression {
  let sum = readProduct(reader, resolve);
  for (;;) {
    if (reader.accept("+")) sum = add(sum, readProduct(reader, resolve));
    else if (reader.accept("-")) sum = subtract(sum, readProduct(reader, resolve));
    else return sum;
  }
}

function readProduct(reader: TokenReader, resolve: Resolve): Expression {
  let product = readFactor(reader, resolve);
  for (;;) {
    if (reader.accept("*")) product = multiply(product, readFactor(reader, resolve));
    else if (reader.accept("/")) product = divide(product, readFactor(reader, resolve));
    else return product;
  }
}

/** `**` binds rightwards, and tighter than a sign: `-2**2` is -4. */
function readFactor(reader: TokenReader, resolve: Resolve): Expression {
  const inner = (): Expression => reader.nested(() => readFactor(reader, resolve));
  if (reader.accept("+")) return inner();
  if (reader.accept("-")) {
    const operand = inner();
    return operand.kind === "number" ? number(0 - operand.value) : negate(operand);
  }
  const base = readPrimary(reader, resolve);
  return reader.accept("**") ? power(base, inner()) : base;
}

function readPrimary(reader: TokenReader, resolve: Resolve): Expression {
  const readInner = (): Expression => reader.nested(() => readExpression(reader, resolve));
  if (reader.accept("(")) {
    const inner = readInner();
    reader.expect(")");
    return inner;
  }
  if (reader.peek()?.kind === "number") return number(readUnsigned(reader));
  const { text } = reader.take("name", "a number, a name or an opening parenthesis");
  const name = functionName(text);
  if (!name || !reader.accept("(")) return resolve(text, readSubscripts(reader), reader);
  const args = [readInner()];
  while (reader.accept(",")) args.push(readInner());
  reader.expect(")");
  if ((name === "MIN" || name === "MAX") && args.length > 2) return args.reduce((a, b) => call(name, a, b));
  if (args.length === functionArity[name]) return call(name, ...args);
  const wanted = functionArity[name] === 1 ? "one argument" : "two arguments";
  return reader.fail(`${text} takes ${wanted}, but has ${args.length}.`, "Check its commas and parentheses.");
}

export function readUnsigned(reader: TokenReader): number {
  const { text } = reader.take("number", "a number");
  return parseNumber(text) ?? reader.fail(`${text} is too large a number.`, "Check its exponent.");
}

/** What stands between the parentheses after a name, split at the commas. */
export function readSubscripts(reader: TokenReader): string[] {
  if (!reader.accept("(")) return [];
  let inside = "";
  for (let depth = 1; ; reader.position++) {
    const text = reader.peek()?.text ?? reader.unexpected('")"');
    depth += Number(text === "(") - Number(text === ")");
    if (depth === 0) break;
    inside += text;
  }
  reader.expect(")");
  return inside.split(",");
}

export function readCondition(reader: TokenReader, resolve: Resolve): Condition {
  let left = readConjunction(reader, resolve);
  while (reader.accept(".OR.")) left = { kind: "or", left, right: readConjunction(reader, resolve) };
  return left;
}

function readConjunction(reader: TokenReader, resolve: Resolve): Condition {
  let left = readComparison(reader, resolve);
  while (reader.accept(".AND.")) left = { kind: "and", left, right: readComparison(reader, resolve) };
  return left;
}

function readComparison(reader: TokenReader, resolve: Resolve): Condition {
  if (reader.accept(".NOT."))
    return { kind: "not", operand: reader.nested(() => readComparison(reader, resolve)) };
  if (opensCondition(reader)) {
    reader.expect("(");
    const inner = reader.nested(() => readCondition(reader, resolve));
    reader.expect(")");
    return inner;
  }
  const left = readExpression(reader, resolve);
  const operator = comparisonOperator(reader.peek()?.text) ?? reader.unexpected("a comparison such as .EQ.");
  reader.position++;
  return compare(left, operator, readExpression(reader, resolve));
}

function comparisonOperator(text = ""): ComparisonOperator | undefined {
  const operators = Object.keys(comparisonSpellings) as ComparisonOperator[];
  return operators.find((operator) => comparisonSpellings[operator].includes(text));
}

/** Tells `(A.GT.1)` from `(A+B).GT.1`: only a condition has a comparison inside its parentheses. */
function opensCondition(reader: TokenReader): boolean {
  for (let ahead = 0, depth = 0; ; ahead++) {
    const text = reader.peek(ahead)?.text;
    depth += Number(text === "(") - Number(text === ")");
    if (text === undefined || depth <= 0) return false;
    if (comparisonOperator(text)) return true;
  }
}
