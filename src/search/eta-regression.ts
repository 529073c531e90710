import { Matrix, SingularValueDecomposition } from "ml-matrix";

export const regressionMethods = ["ols", "wls", "lme"] as const;
export type RegressionMethod = (typeof regressionMethods)[number];

/** One individual's draws of one eta. All individuals have equally many. */
export interface EtaSample {
  readonly draws: readonly number[];
  /** Of the conditional distribution. Only `wls` reads it. */
  readonly variance: number;
}

export interface Regression {
  /** -2·log-likelihood. Where the draws count as independent it is divided by their number. */
  readonly ofv: number;
  readonly bic: number;
  /** The intercept included. */
  readonly coefficients: number;
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function squaresAboutMean(values: readonly number[]): number {
  const mean = sum(values) / values.length;
  return sum(values.map((value) => (value - mean) ** 2));
}

/** -2·log-likelihood of `count` normal residuals at the variance that fits their sum of squares best. */
const deviance = (squares: number, count: number): number =>
  count * (Math.log((2 * Math.PI * squares) / count) + 1);

/**
 * Regresses the draws on columns that have one value for each individual, by maximum likelihood.
 * The sum of squares splits into one within individuals and one of their means, and only the latter depends
 * on the columns. In `lme` each of the two has a variance of its own, σ² and σ² + n·τ², unless τ² would be
 * negative.
 */
export function regressEtas(
  samples: readonly EtaSample[],
  columns: readonly (readonly number[])[],
  method: RegressionMethod,
): Regression {
  const [individuals, n] = [samples.length, samples[0]?.draws.length ?? 0];
  const weights = samples.map(({ variance }) => (method === "wls" ? 1 / variance : 1));
  const means = samples.map(({ draws }) => sum(draws) / n);
  const within = sum(samples.map(({ draws }, i) => (weights[i] ?? 1) * squaresAboutMean(draws)));
  const between = n * residualSquares(means, [means.map(() => 1), ...columns], weights);

  const pooled = deviance(within + between, individuals * n) - n * sum(weights.map(Math.log));
  const hasSpread = between > within / (n - 1);
  const mixed = hasSpread ? deviance(within, individuals * (n - 1)) + deviance(between, individuals) : pooled;
  const ofv = method === "lme" ? mixed : pooled / n;
  const coefficients = columns.length + 1;
  return { ofv, bic: ofv + coefficients * Math.log(individuals), coefficients };
}

/** Of weighted least squares. A column that repeats others adds nothing, and its unit does not matter. */
function residualSquares(
  y: readonly number[],
  columns: readonly (readonly number[])[],
  weights: readonly number[],
): number {
  const weigh = (values: readonly number[]): number[] =>
    values.map((value, i) => value * Math.sqrt(weights[i] ?? 1));
  const design = new Matrix(
    columns.map(weigh).map((column) => {
      const length = Math.sqrt(sum(column.map((value) => value ** 2))) || 1;
      return column.map((value) => value / length);
    }),
  ).transpose();
  const response = Matrix.columnVector(weigh(y));
  const solution = new SingularValueDecomposition(design, { autoTranspose: true }).solve(response);
  return response.sub(design.mmul(solution)).norm() ** 2;
}
