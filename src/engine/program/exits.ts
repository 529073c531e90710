import { number } from "../../model/expression.ts";
import { assign, exitCodes, exitTarget } from "../../model/statement.ts";

/** For one run of one DO WHILE. */
export const mostIterations = 100_000;

/** The code with which a loop exits at that limit. Those of a user's EXIT are positive. */
export const endlessLoop = -1;

export function describeExit(value: number): string {
  if (value === endlessLoop) return `a DO WHILE has not ended after ${mostIterations} rounds`;
  const { level, code } = exitCodes(assign(exitTarget, number(value)));
  const effect = level === 2 ? "ends the estimation" : "rejects these parameters";
  return `the code ${effect} with EXIT ${level} ${code}`;
}
