import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { decorrelate } from "../../../src/engine/diagnostics/decorrelate.ts";

const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
const record = fc.record({
  residual: between(-3, 3),
  variance: between(-5, 2).map((power) => 10 ** power),
  loadings: fc
    .array(between(-2, 2), { minLength: 3, maxLength: 3 })
    .map((values) => Float64Array.from(values)),
});

it("equals the symmetric root from eigenvectors", () => {
  const property = fc.property(fc.array(record, { minLength: 1, maxLength: 12 }), (records) => {
    const u = new Matrix(records.map(({ loadings }) => [...loadings]));
    const c = u.mmul(u.transpose()).add(Matrix.diag(records.map(({ variance }) => variance)));
    const { eigenvectorMatrix: q, realEigenvalues } = new EigenvalueDecomposition(c, {
      assumeSymmetric: true,
    });
    const root = q.mmul(Matrix.diag(realEigenvalues.map((value) => value ** -0.5))).mmul(q.transpose());
    const exact = root.mmul(Matrix.columnVector(records.map(({ residual }) => residual))).to1DArray();
    for (const [j, value] of decorrelate(records).entries())
      expect(Math.abs(value - exact[j])).toBeLessThanOrEqual(1e-7 * (1 + Math.hypot(...exact)));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

it("gives NaN to a record without variance, and weighs the others", () => {
  const loadings = new Float64Array(0);
  const values = decorrelate([0, 4].map((variance) => ({ residual: 3, variance, loadings })));
  expect(values).toEqual([Number.NaN, expect.closeTo(1.5, 8)]);
});
