import { InputError, type Place } from "./input-error.ts";

/** Each is well above real use, and keeps a mistake from filling the memory or the stack. See docs/limits.md. */
export const limits = {
  fileBytes: 200_000_000,
  /** Lines of a data file. */
  rows: 2_000_000,
  /** ADDL on one record. */
  additionalDoses: 100_000,
  controlStreamCharacters: 1_000_000,
  /** One line of a control stream with its continuations, also after `$ABBREVIATED REPLACE`. */
  lineCharacters: 20_000,
  /** Names, numbers and signs in one statement. A sum is a tree as deep as it is long. */
  statementTokens: 2000,
  /** Parentheses, signs and powers in an expression; IF and DO WHILE blocks; terms of a strictness. */
  nesting: 100,
  /** The branches of one IF. */
  branches: 500,
  /** Of a condition that is multiplied out, as NM-TRAN needs it. */
  alternatives: 1000,
  /** The work of differentiating loops multiplies with each level. */
  loopNesting: 5,
  /** Operations that each need the one before, over all statements. Differentiation recurses that deep. */
  chainedOperations: 1500,
  /** For one run of one DO WHILE. */
  loopRounds: 100_000,
  compartments: 200,
  thetas: 1000,
  /** Etas, and likewise epsilons. */
  randomVariables: 500,
  blockSize: 100,
  /** The n of `xn` and `SAME(n)`. */
  repeats: 999,
  /** What the ranges of one list, such as `ETAS(1:5)`, stand for. */
  listMembers: 10_000,
  subpopulations: 100,
  /** A search space or a strictness. */
  phraseCharacters: 100_000,
  /** A count in MFL, and so the end of a range. */
  mflCount: 100,
  /** Parameter-covariate and parameter-parameter pairs in one search space. */
  mflPairs: 20_000,
} as const;

/** Refuses a `count` above the limit. `what` follows the count in the message, as in "etas". */
export function checkLimit(
  limit: keyof typeof limits,
  count: number,
  what: string,
  details: Place & { readonly remedy: string },
): void {
  if (count > limits[limit])
    throw new InputError(`Found ${count} ${what}; the limit is ${limits[limit]}.`, details);
}
