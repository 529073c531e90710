import { InputError } from "../data/input-error.ts";
import { limits } from "../data/limits.ts";
import type { FilePlace, SourceLine } from "./records.ts";

export interface Token {
  readonly kind: "number" | "name" | "sign";
  /** Upper case. */
  readonly text: string;
  readonly written: string;
  readonly line: SourceLine;
  /** Where it starts in the line's text. */
  readonly offset: number;
}

// In `1.EQ.2` the first point belongs to the operator.
const pattern =
  /((?:\d+(?:\.(?![A-Z]{2,}\.)\d*)?|\.\d+)(?:[ED][+-]?\d+)?)|([A-Z]\w*)|\.[A-Z]+\.|\*\*|[=/<>!]=|\S/giu;

export function tokenize(line: SourceLine): Token[] {
  return [...line.text.matchAll(pattern)].map(({ 0: written, 1: digits, 2: name, index }) => ({
    kind: digits ? "number" : name ? "name" : "sign",
    text: written.toUpperCase(),
    written,
    line,
    offset: index,
  }));
}

/** A cursor over tokens, whose errors name the line that it has reached. */
export class TokenReader {
  position = 0;
  #depth = 0;
  readonly #tokens: readonly Token[];
  readonly #start: FilePlace;

  constructor(tokens: readonly Token[], start: FilePlace) {
    this.#tokens = tokens;
    this.#start = start;
  }

  get done(): boolean {
    return this.position >= this.#tokens.length;
  }

  get place(): FilePlace {
    return (this.peek() ?? this.#tokens.at(-1))?.line.place ?? this.#start;
  }

  peek(ahead = 0): Token | undefined {
    return this.#tokens[this.position + ahead];
  }

  /** Moves past the given texts, if they all come next. */
  accept(...texts: string[]): boolean {
    const found = texts.every((text, ahead) => this.peek(ahead)?.text === text);
    if (found) this.position += texts.length;
    return found;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.unexpected(`"${text}"`);
  }

  take(kind: Token["kind"], expected: string): Token {
    const token = this.peek();
    if (token?.kind !== kind) return this.unexpected(expected);
    this.position++;
    return token;
  }

  /** Reads what may hold more of its kind, and refuses a depth that could exhaust the stack. */
  nested<Part>(read: () => Part): Part {
    if (this.#depth > limits.nesting) {
      this.fail(
        `The expression is nested too deeply; the limit is ${limits.nesting}.`,
        "Assign its parts to variables.",
      );
    }
    this.#depth++;
    const part = read();
    this.#depth--;
    return part;
  }

  /** The rest of the line, as written. */
  takeRest(): string {
    const token = this.peek();
    this.position = this.#tokens.length;
    return token?.line.text.slice(token.offset) ?? "";
  }

  unexpected(expected: string): never {
    const token = this.peek();
    const line = (token ?? this.#tokens.at(-1))?.line.text ?? "";
    const found = token ? JSON.stringify(token.written) : "nothing more";
    return this.fail(`Expected ${expected}, but found ${found}.`, `Correct this: ${line}`);
  }

  fail(problem: string, remedy: string): never {
    throw new InputError(problem, { ...this.place, remedy });
  }
}
