import { InputError } from "../data/input-error.ts";
import { checkLimit } from "../data/limits.ts";
import type { Theta } from "../model/parameters.ts";
import {
  acceptKeyword,
  acceptLabel,
  atValue,
  type Declaration,
  lastLine,
  readCount,
  readLabels,
  readRepeats,
  readValue,
  unbounded,
} from "./read-values.ts";
import type { ControlRecord, FilePlace } from "./records.ts";
import { TokenReader, tokenize } from "./tokens.ts";

export interface ThetaDeclaration extends Declaration {
  readonly value: Omit<Theta, "name" | "comment">;
}

/** Reads all the `$THETA` records, or all those of one part of a prior. */
export function readThetas(records: readonly ControlRecord[]): ThetaDeclaration[] {
  const thetas: ThetaDeclaration[] = [];
  for (const record of records) addThetas(record, thetas);
  return thetas;
}

function addThetas(record: ControlRecord, thetas: ThetaDeclaration[]): void {
  const reader = new TokenReader(record.lines.flatMap(tokenize), record.place);
  const names: string[] = [];
  while (!reader.done) {
    if (reader.accept(",")) continue;
    const keyword = acceptKeyword(reader, ["NAMES", "ABORT", "NOABORT", "NOABORTFIRST"]);
    if (keyword === "NAMES") names.push(...readLabels(reader));
    if (keyword) continue;
    const label = acceptLabel(reader);
    // An option of NONMEM's search for initial estimates, which would pass for a labelled theta.
    if (label && /^NUM(?:BER)?(?:POINTS|PTS)$/i.test(label)) {
      readCount(reader);
      continue;
    }
    const { place } = reader;
    const bracketed = reader.accept("(");
    if (!bracketed && !atValue(reader)) reader.unexpected("a theta, such as 1.5 or (0, 1.5)");
    const { numbers, fixed } = bracketed
      ? readBracket(reader)
      : { numbers: [readValue(reader)], fixed: false };
    const line = lastLine(reader);
    const fixedAfter = acceptFix(reader);
    const repeats = readRepeats(reader);
    const value = thetaValue(numbers, acceptFix(reader) || fixedAfter || fixed, place);
    for (let copy = 0; copy < repeats; copy++) {
      thetas.push({ value, line, label: (copy === 0 ? label : undefined) ?? names.shift() });
    }
    checkLimit("thetas", thetas.length, "thetas", { ...place, remedy: "Check the counts after x." });
  }
}

function acceptFix(reader: TokenReader): boolean {
  const start = reader.position;
  reader.accept(",");
  if (acceptKeyword(reader, ["FIXED"])) return true;
  reader.position = start;
  return false;
}

function readBracket(reader: TokenReader): { numbers: number[]; fixed: boolean } {
  const numbers: number[] = [];
  let fixed = false;
  if (reader.accept(",")) numbers.push(-unbounded);
  while (!reader.accept(")")) {
    if (numbers.length === 1 && reader.accept(",", ",")) {
      reader.fail("A theta without an initial estimate is not supported.", "Write (lower, initial, upper).");
    }
    if (acceptKeyword(reader, ["FIXED"])) fixed = true;
    else if (atValue(reader)) numbers.push(readValue(reader));
    else if (!reader.accept(",")) reader.unexpected('a number, FIX or ")"');
  }
  return { numbers, fixed };
}

function thetaValue(
  numbers: readonly number[],
  marked: boolean,
  place: FilePlace,
): ThetaDeclaration["value"] {
  const [low = -unbounded, init, high = unbounded] = numbers.length === 1 ? [undefined, ...numbers] : numbers;
  if (init === undefined || numbers.length > 3) {
    throw new InputError(`A theta has ${numbers.length} numbers in its parentheses.`, {
      ...place,
      remedy: "Write (initial), (lower, initial) or (lower, initial, upper), with decimal points.",
    });
  }
  if (low === init && init === high) return { init, fixed: true };
  const lower = low === -unbounded ? -Infinity : low;
  const upper = high === unbounded ? Infinity : high;
  if (marked ? init < lower || init > upper : init <= lower || init >= upper) {
    const bound = init <= lower ? `above its lower bound ${lower}` : `below its upper bound ${upper}`;
    throw new InputError(`The initial estimate ${init} is not ${bound}.`, {
      ...place,
      remedy: "Write (lower, initial, upper), with the initial estimate between the bounds.",
    });
  }
  return { init, ...(lower > -Infinity && { lower }), ...(upper < Infinity && { upper }), fixed: marked };
}
