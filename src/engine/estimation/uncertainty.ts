import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { Uncertainty } from "../../model/fit-result.ts";
import type { Model } from "../../model/model.ts";
import type { EstimationStep } from "../../model/steps.ts";
import { cholesky, choleskyInverse } from "../dense.ts";
import { expectedInformation } from "./expected-information.ts";
import { isFlat } from "./minimise.ts";
import { Objective } from "./objective.ts";
import type { Point, Slopes } from "./point.ts";
import { roughMinimum } from "./search.ts";
import { smoothedModels } from "./smoothing.ts";

export interface CovarianceOutcome {
  readonly uncertainty: Uncertainty | null;
  readonly warnings: readonly string[];
}

/** The covariance of the estimates. Where the objective has jumps, it is that of a smoothed copy of the model. */
export function covarianceStep(
  model: Model,
  step: EstimationStep,
  objective: Objective,
  point: Point,
): CovarianceOutcome {
  const slopes = objective.differentiate(point);
  const [copy] = isFlat(slopes, objective.coordinates.units(point.x), 0.05) ? [] : smoothedModels(model);
  const smoothed = copy && new Objective(copy, step);
  const minimum = smoothed && roughMinimum(smoothed, point.x);
  if (!smoothed || !minimum) return covarianceAt(model, objective, slopes);
  const outcome = covarianceAt(model, smoothed, smoothed.differentiate(minimum.point));
  const caveat =
    "The objective is not smooth at these estimates, so the standard errors are those of a model with the edges of its doses smoothed.";
  return outcome.uncertainty ? { ...outcome, warnings: [caveat] } : outcome;
}

/** With R the Hessian of the OFV and S = Σ gᵢ·gᵢᵀ: R⁻¹·S·R⁻¹, 2·R⁻¹, 4·S⁻¹ or the inverse information, on the parameters' own scale. */
function covarianceAt(model: Model, objective: Objective, slopes: Slopes): CovarianceOutcome {
  const method = model.covariance?.method ?? "SANDWICH";
  const names = objective.coordinates.estimated.map(({ name }) => name);
  const size = names.length;
  const failure = (cause: string): CovarianceOutcome => ({
    uncertainty: null,
    warnings: [`There are no standard errors: ${cause}.`],
  });
  if (size === 0) return failure("every parameter is fixed");
  const scores = Matrix.from1DArray(objective.individuals.length, size, slopes.scores);
  const s = scores.transpose().mmul(scores);
  const [title, inverted, multiple] = {
    SANDWICH: ["R", () => hessian(objective, slopes), 1] as const,
    RMAT: ["R", () => hessian(objective, slopes), 2] as const,
    SMAT: ["S", () => s, 4] as const,
    EFIM: ["information", () => expectedInformation(objective, slopes.point.x), 1] as const,
  }[method];
  const matrix = inverted();
  const inverse = matrix && invert(matrix);
  if (!inverse) {
    return failure(
      `the ${title} matrix is not positive definite, so the data do not determine every parameter here`,
    );
  }
  const inner = method === "SANDWICH" ? inverse.mmul(s).mmul(inverse) : inverse.mul(multiple);
  const j = jacobian(objective, slopes.point.x);
  const covariance = j.mmul(inner).mmul(j.transpose());
  const errors = covariance.diag().map(Math.sqrt);
  if (!errors.every((error) => error > 0 && error < Infinity)) return failure("an estimate is on its bound");
  const correlation = covariance.clone().divRowVector(errors).divColumnVector(errors);
  const eigenvalues = new EigenvalueDecomposition(correlation, {
    assumeSymmetric: true,
  }).realEigenvalues.sort((a, b) => a - b);
  if (!(eigenvalues[0]! > 1e-12))
    return failure(
      "the S matrix is singular, as with fewer individuals than parameters; MATRIX=R does without it",
    );
  const uncertainty = {
    names,
    covariance: covariance.to2DArray(),
    standardErrors: Object.fromEntries(names.map((name, c) => [name, errors[c]!])),
    eigenvalues,
    conditionNumber: eigenvalues.at(-1)! / eigenvalues[0]!,
  };
  return { uncertainty, warnings: [] };
}

/** Central differences of the gradient, over about a hundredth of a standard error. */
function hessian(objective: Objective, slopes: Slopes): Matrix {
  const { x } = slopes.point;
  const expected = objective.expectedHessian(slopes);
  const rows = Array.from(objective.coordinates.units(x), (unit, c) => {
    const step = Math.min(0.01 * unit, 0.01 / Math.sqrt(Math.abs(expected[c * x.length + c]!)));
    const [above, below] = [step, -step].map((move) => {
      const point = objective.evaluate(x.with(c, x[c]! + move), slopes);
      return point.ofv < Infinity ? objective.differentiate(point).gradient : x.map(() => Number.NaN);
    });
    return Array.from(above!, (slope, k) => (slope - below![k]!) / (2 * step));
  });
  return new Matrix(rows).add(new Matrix(rows).transpose()).div(2);
}

/** ∂parameters/∂x */
function jacobian({ coordinates }: Objective, x: Float64Array): Matrix {
  const columns = Array.from(coordinates.units(x), (unit, c) => {
    const step = 1e-5 * unit;
    const [above, below] = [step, -step].map(
      (move) => coordinates.values(x.with(c, x[c]! + move)).parameters,
    );
    return coordinates.parameterIndices.map((index) => (above![index]! - below![index]!) / (2 * step));
  });
  return new Matrix(columns).transpose();
}

function invert(matrix: Matrix): Matrix | null {
  const size = matrix.rows;
  const factor = Float64Array.from(matrix.to1DArray());
  if (!cholesky(factor, factor, size)) return null;
  const inverse = new Float64Array(size * size);
  choleskyInverse(factor, inverse, size);
  return Matrix.from1DArray(size, size, inverse);
}
