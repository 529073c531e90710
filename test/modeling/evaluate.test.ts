import { expect, it } from "vitest";
import { call, number } from "../../src/model/expression.ts";
import { evaluate } from "../../src/modeling/evaluate.ts";

it.each([
  ["GAMLN", 5, Math.log(24), 9],
  ["GAMLN", 0.5, Math.log(Math.PI) / 2, 9],
  ["PHI", 1.959964, 0.975, 3],
  ["PHI", -1, 0.158655, 3],
  ["PEXP", 1000, Math.exp(100), 9],
  ["PSQRT", -4, 0, 9],
] as const)("gives %s(%d)", (name, argument, expected, digits) => {
  expect(evaluate(call(name, number(argument)), () => Number.NaN)).toBeCloseTo(expected, digits);
});
