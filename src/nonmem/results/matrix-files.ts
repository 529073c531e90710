import { inverse, Matrix } from "ml-matrix";
import type { Fit, Uncertainty } from "../../model/fit-result.ts";
import type { Model } from "../../model/model.ts";
import { parameterColumns } from "./parameter-columns.ts";
import { fileText, headerLine, labelField, titleLine, valueFields } from "./raw-output.ts";
import { stepTitle } from "./step-titles.ts";

/** The estimates' covariance, their correlation with the standard errors on its diagonal, and the inverse covariance. */
export function matrixFiles(
  model: Model,
  fit: Fit,
  { names, covariance: rows }: Uncertainty,
): Record<"cov" | "cor" | "coi", string> {
  const columns = parameterColumns(model);
  const places = columns.map(({ name = "", isEstimated }) => (isEstimated ? names.indexOf(name) : -1));
  const file = (matrix: Matrix): string =>
    fileText([
      titleLine(stepTitle(model, fit)),
      headerLine(["NAME", ...columns.map(({ label }) => label)]),
      ...places.map(
        (row, index) =>
          labelField(columns[index]?.label ?? "") +
          valueFields(places.map((column) => (row < 0 || column < 0 ? 0 : matrix.get(row, column)))),
      ),
    ]);
  const covariance = new Matrix(rows.map((row) => [...row]));
  const errors = covariance.diag().map(Math.sqrt);
  const scaled = (matrix: Matrix): Matrix => matrix.clone().divRowVector(errors).divColumnVector(errors);
  const correlation = scaled(covariance);
  // The correlation matrix is the well-scaled one to invert.
  const information = scaled(inverse(correlation));
  for (const [index, error] of errors.entries()) correlation.set(index, index, error);
  return { cov: file(covariance), cor: file(correlation), coi: file(information) };
}
