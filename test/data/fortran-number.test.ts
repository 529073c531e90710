import fc from "fast-check";
import { expect, it } from "vitest";
import { formatNumber, parseNumber } from "../../src/data/fortran-number.ts";

it("reads Fortran's spellings and nothing else", () => {
  expect(["1D3", "2-1", "2+1", "-", ".5", "5.", "-0"].map(parseNumber)).toEqual([
    1000, 0.2, 20, 0, 0.5, 5, 0,
  ]);
  for (const text of ["", "0x10", "Infinity", "1e999", "1,5", "<0.1"])
    expect(parseNumber(text)).toBeUndefined();
});

it("writes every double exactly, in 24 characters", () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
      expect(parseNumber(formatNumber(value))).toBe(value + 0);
      expect(formatNumber(value).length).toBeLessThanOrEqual(24);
    }),
    { seed: 1, numRuns: 1000, examples: [[-0.0000012345678901234567]] },
  );
  expect([0.001, 1000, 2.225e-16].map(formatNumber)).toEqual(["0.001", "1000", "2.225E-16"]);
});
