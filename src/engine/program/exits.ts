import { limits } from "../../data/limits.ts";
import { number } from "../../model/expression.ts";
import { assign, exitCodes, exitTarget } from "../../model/statement.ts";

/** The code with which a loop exits at the limit on its rounds. Those of a user's EXIT are positive. */
export const endlessLoop = -1;

export function describeExit(value: number): string {
  if (value === endlessLoop) return `a DO WHILE has not ended after ${limits.loopRounds} rounds`;
  const { level, code } = exitCodes(assign(exitTarget, number(value)));
  const effect = level === 2 ? "ends the estimation" : "rejects these parameters";
  return `the code ${effect} with EXIT ${level} ${code}`;
}
