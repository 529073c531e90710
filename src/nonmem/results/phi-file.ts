import { etaCovariances } from "../../engine/diagnostics/eta-covariances.ts";
import type { Fit } from "../../model/fit-result.ts";
import type { Model } from "../../model/model.ts";
import { randomVariables } from "../../model/parameters.ts";
import {
  countField,
  fileText,
  headerLine,
  lowerTriangle,
  objectiveField,
  titleLine,
  valueFields,
} from "./raw-output.ts";

/** After FO NONMEM writes zeros for the etas and their covariances, even with POSTHOC. */
export function phiFile(model: Model, fit: Fit): string {
  const etas = randomVariables(model.omega);
  const triangle = lowerTriangle(etas.length);
  const covariances = model.estimation.at(-1)?.method === "FO" ? [] : etaCovariances(model, fit);
  return fileText([
    titleLine(model, fit),
    headerLine([
      "SUBJECT_NO",
      "ID",
      ...etas.map((_, k) => `ETA(${k + 1})`),
      ...triangle.map(([row, column]) => `ETC(${row + 1},${column + 1})`),
      "OBJ",
    ]),
    ...fit.individuals.map(({ id, etas: modes, ofv }, i) => {
      const covariance = covariances[i];
      const values = [
        ...modes.map((mode) => (covariance ? mode : 0)),
        ...triangle.map(([row, column]) => covariance?.[row]?.[column] ?? 0),
      ];
      return countField(i + 1) + countField(id) + valueFields(values) + objectiveField(ofv);
    }),
  ]);
}
