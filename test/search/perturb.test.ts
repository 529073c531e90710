import fc from "fast-check";
import { EigenvalueDecomposition } from "ml-matrix";
import { expect, it } from "vitest";
import { createRandom } from "../../src/engine/random.ts";
import {
  listParameters,
  type ParameterSet,
  type RandomBlock,
  triangleIndex,
} from "../../src/model/parameters.ts";
import { perturb } from "../../src/search/perturb.ts";

const block = (prefix: string, size: number, values: number[], fixed = false): RandomBlock => ({
  variables: Array.from({ length: size }, (_, index) => `${prefix}_ETA${index}`),
  elements: values.map((init, index) => ({ name: `${prefix}${index}`, init })),
  fixed,
  repeats: [],
});

const model: ParameterSet = {
  thetas: [
    { name: "POSITIVE", init: 3e7, lower: 0, fixed: false },
    { name: "FREE", init: -0.02, fixed: false },
    { name: "WIDE", init: 0.001, lower: -1e5, upper: 1e5, fixed: false },
    { name: "FRACTION", init: 0.99, lower: 0, upper: 1, fixed: false },
    { name: "HELD", init: 0.75, fixed: true },
  ],
  omega: [block("BAND", 3, [0.1, -0.095, 0.1, 0, 0.002, 0.3]), block("ZERO", 1, [0], true)],
  sigma: [block("TINY", 1, [1e-14])],
};

it.each(["UCP", "normal"] as const)(
  "%s moves every estimated value a little, and keeps the model valid",
  (scale) => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const moved = perturb(model, { fraction: 0.1, scale }, createRandom(seed)).model;
        const after = listParameters(moved);
        for (const [index, { init, lower, upper, fixed, kind }] of listParameters(model).entries()) {
          const value = after[index]!.init;
          expect(value === init).toBe(fixed);
          if (fixed) continue;
          expect(value > lower && value < upper).toBe(true);
          expect(Math.abs(value / init - 1)).toBeLessThan(
            kind === "theta" && scale === "UCP" ? 0.0101 : 0.25,
          );
        }
        const matrix = [0, 1, 2].map((i) =>
          [0, 1, 2].map((j) => moved.omega[0]!.elements[triangleIndex(i, j)]!.init),
        );
        expect(Math.min(...new EigenvalueDecomposition(matrix).realEigenvalues)).toBeGreaterThan(0);
      }),
      { seed: 1, numRuns: 100 },
    );
  },
);
