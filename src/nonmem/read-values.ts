import { limits } from "../data/limits.ts";
import { expandKeyword } from "./keywords.ts";
import { readUnsigned } from "./read-expression.ts";
import type { SourceLine } from "./records.ts";
import type { TokenReader } from "./tokens.ts";

/** A parameter as written, before it has a name. */
export interface Declaration {
  /** The line on which it ends, whose comment may be about it. */
  readonly line: SourceLine;
  readonly label?: string | undefined;
}

/** NONMEM's infinity. */
export const unbounded = 1_000_000;

export function atValue(reader: TokenReader): boolean {
  const token = reader.peek();
  return token?.kind === "number" || /^(?:[+-]|INF(?:INITY)?)$/.test(token?.text ?? "");
}

export function readValue(reader: TokenReader): number {
  const negative = !reader.accept("+") && reader.accept("-");
  const size = reader.accept("INF") || reader.accept("INFINITY") ? unbounded : readUnsigned(reader);
  return negative ? 0 - size : size;
}

/** Moves past the next word if it is one of the keywords, and gives its full name. */
export function acceptKeyword(reader: TokenReader, entries: readonly string[]): string | undefined {
  const token = reader.peek();
  const isLabel = reader.peek(1)?.text === "=";
  const keyword = token?.kind === "name" && !isLabel ? expandKeyword(token.text, entries) : undefined;
  if (keyword) reader.position++;
  return keyword;
}

/** The `CL=` of `CL=(0,7)`. */
export function acceptLabel(reader: TokenReader): string | undefined {
  if (reader.peek()?.kind !== "name" || reader.peek(1)?.text !== "=") return undefined;
  const { written } = reader.take("name", "a label");
  reader.expect("=");
  return written;
}

/** The list after `NAMES`. */
export function readLabels(reader: TokenReader): string[] {
  const labels: string[] = [];
  reader.expect("(");
  while (!reader.accept(")")) {
    if (!reader.accept(",")) labels.push(reader.take("name", "a label").written);
  }
  return labels;
}

export function readCount(reader: TokenReader): number {
  return checkCount(readUnsigned(reader), reader);
}

/** The n of `(...)xn`, or 1. */
export function readRepeats(reader: TokenReader): number {
  const [, digits] = /^X(\d*)$/.exec(reader.peek()?.text ?? "") ?? [];
  if (digits === undefined || reader.peek(1)?.text === "=") return 1;
  reader.position++;
  return digits === "" ? readCount(reader) : checkCount(Number(digits), reader);
}

function checkCount(count: number, reader: TokenReader): number {
  if (Number.isInteger(count) && count >= 1 && count <= limits.repeats) return count;
  return reader.fail(`${count} cannot be a count.`, `Use a whole number from 1 to ${limits.repeats}.`);
}

/** The line of the token just read. */
export function lastLine(reader: TokenReader): SourceLine {
  return reader.peek(-1)?.line ?? { place: reader.place, text: "" };
}
