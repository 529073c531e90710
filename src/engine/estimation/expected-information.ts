import { inverse, Matrix } from "ml-matrix";
import { RowKind } from "../program/response.ts";
import type { Values } from "./coordinates.ts";
import type { Objective } from "./objective.ts";

/** An individual's mean and covariance, to first order about η = 0. */
interface Moments {
  readonly mean: Matrix;
  readonly covariance: Matrix;
}

/**
 * Fisher's information in the search's coordinates: Σ dfᵀ·C⁻¹·df + ½·tr(C⁻¹·dC·C⁻¹·dC), with C = G·Ω·Gᵀ + V.
 * As in design evaluation it is block diagonal: a parameter that moves the predictions counts through them alone.
 * It does not depend on the observed values. Null where the model is undefined at η = 0, or Y is a likelihood.
 */
export function expectedInformation(
  { coordinates, likelihood, individuals }: Objective,
  x: Float64Array,
): Matrix | null {
  const { predictor, etaCount: n } = likelihood;
  const { rowLength } = predictor.program;
  const steps = coordinates.units(x).map((unit) => 1e-7 * unit);
  const moved = Array.from(steps, (step, c) =>
    [step, -step].map((move) => coordinates.values(x.with(c, x[c]! + move))),
  );
  const [byMean, byCovariance] = [Matrix.zeros(x.length, x.length), Matrix.zeros(x.length, x.length)];

  for (const individual of individuals.filter(({ dv }) => dv.length > 0)) {
    const momentsAt = ({ parameters, factor }: Values): Moments => {
      if (!predictor.predict(individual, parameters, new Float64Array(n))) predictor.rows.fill(Number.NaN);
      const rows = Array.from(individual.dv, (_, j) => [
        ...predictor.rows.subarray(j * rowLength, (j + 1) * rowLength),
      ]);
      const covariance = Matrix.diag(rows.map((row) => row[1]!));
      if (likelihood.hasKinds && rows.some((row) => row.at(-1) !== RowKind.prediction))
        covariance.mul(Number.NaN);
      for (const [a, b, value] of likelihood.correlated?.covariances(predictor.rows, individual) ?? [])
        covariance.set(a, b, value).set(b, a, value);
      if (n > 0) {
        const loadings = new Matrix(rows.map((row) => row.slice(2, 2 + n))).mmul(
          Matrix.from1DArray(n, n, factor),
        );
        covariance.add(loadings.mmul(loadings.transpose()));
      }
      return { mean: Matrix.columnVector(rows.map((row) => row[0]!)), covariance };
    };
    const { covariance } = momentsAt(coordinates.values(x));
    if (!covariance.diag().every((variance) => variance > 0 && variance < Infinity)) return null;
    const precision = inverse(covariance);
    const slopes = moved.map(([up, down], c) => {
      const [above, below] = [momentsAt(up!), momentsAt(down!)];
      const mean = above.mean.sub(below.mean).div(2 * steps[c]!);
      const relative = precision.mmul(above.covariance.sub(below.covariance).div(2 * steps[c]!));
      return { mean, weighted: precision.mmul(mean), relative, transposed: relative.transpose() };
    });
    for (const [a, first] of slopes.entries()) {
      for (const [b, second] of slopes.entries()) {
        byMean.set(a, b, byMean.get(a, b) + first.mean.dot(second.weighted));
        byCovariance.set(a, b, byCovariance.get(a, b) + first.relative.dot(second.transposed) / 2);
      }
    }
  }
  const movesNoMean = byMean.diag().map((value) => (value === 0 ? 1 : 0));
  return byMean.add(byCovariance.mulRowVector(movesNoMean).mulColumnVector(movesNoMean));
}
