import { determinant, inverse, Matrix, solve } from "ml-matrix";
import { expect, it } from "vitest";
import { createRandom } from "../../src/engine/random.ts";
import { type EtaSample, regressEtas } from "../../src/search/eta-regression.ts";

const [individuals, n] = [15, 4];

function study(spread: number) {
  const random = createRandom(1, "regression");
  const x = Array.from({ length: individuals }, () => 10 * random.normal());
  const samples = x.map((value, i): EtaSample => {
    const [mean, variance] = [0.02 * value + spread * random.normal(), 0.02 + 0.01 * i];
    const noise = Array.from({ length: n }, () => Math.sqrt(variance) * random.normal());
    const offset = noise.reduce((sum, each) => sum + each) / n;
    return { variance, draws: noise.map((each) => mean + each - offset) };
  });
  return { x, samples };
}

/** -2·log-likelihood of all draws as one normal vector, whose covariance is known but for its scale. */
function profiled({ x, samples }: ReturnType<typeof study>, shape: (row: number, column: number) => number) {
  const y = Matrix.columnVector(samples.flatMap(({ draws }) => draws));
  const design = new Matrix(x.flatMap((value) => Array.from({ length: n }, () => [1, value])));
  const rows = [...Array(y.rows).keys()];
  const covariance = new Matrix(rows.map((row) => rows.map((column) => shape(row, column))));
  const precision = inverse(covariance);
  const weighted = design.transpose().mmul(precision);
  const residual = Matrix.sub(y, design.mmul(solve(weighted.mmul(design), weighted.mmul(y))));
  const scale = residual.transpose().mmul(precision).mmul(residual).get(0, 0) / y.rows;
  return y.rows * (Math.log(2 * Math.PI * scale) + 1) + Math.log(determinant(covariance));
}

const owner = (row: number): number => Math.floor(row / n);

it("gives the likelihood of the stacked draws, for each draw", () => {
  const data = study(0.3);
  const ordinary = regressEtas(data.samples, [data.x], "ols");
  expect(ordinary.ofv).toBeCloseTo(profiled(data, (a, b) => Number(a === b)) / n, 8);
  expect(ordinary.bic - ordinary.ofv).toBeCloseTo(2 * Math.log(individuals), 10);
  const weighted = profiled(data, (a, b) => (a === b ? data.samples[owner(a)]!.variance : 0));
  expect(regressEtas(data.samples, [data.x], "wls").ofv).toBeCloseTo(weighted / n, 8);
});

it.each([0.3, 0.01])("finds the best variance of the random intercept, when its SD is %d", (spread) => {
  const data = study(spread);
  const at = (ratio: number) =>
    profiled(data, (a, b) => Number(a === b) + ratio * Number(owner(a) === owner(b)));
  let [low, high] = [0, 5];
  for (let step = 0; step < 40; step++) {
    const third = (high - low) / 3;
    if (at(low + third) < at(high - third)) high -= third;
    else low += third;
  }
  expect(regressEtas(data.samples, [data.x], "lme").ofv).toBeCloseTo(at(low), 5);
});

it("gains nothing from a column that repeats another, or is empty, and ignores units", () => {
  const { x, samples } = study(0.3);
  const columns = [x.map((value) => value * 1e-12), x.map((value) => 3 * value + 1), x.map(() => 0)];
  expect(regressEtas(samples, columns, "ols").ofv).toBeCloseTo(regressEtas(samples, [x], "ols").ofv, 8);
});
