import type { Fit } from "../model/fit-result.ts";
import type { Model } from "../model/model.ts";
import { extFile } from "./results/ext-file.ts";
import { listingFile } from "./results/listing-file.ts";
import { matrixFiles } from "./results/matrix-files.ts";
import { phiFile, phmFile } from "./results/phi-file.ts";
import { shkFile, shrinkageRows } from "./results/shk-file.ts";
import { tableFiles } from "./results/table-files.ts";
import { withPlainTableNames } from "./results/table-names.ts";

/** Beside the tables. Which of them a fit has depends on its method and its covariance step. */
export const resultFileNames: readonly string[] = [
  "lst",
  "ext",
  "phi",
  "phm",
  "shk",
  "cov",
  "cor",
  "coi",
].map((extension) => `model.${extension}`);

/** What NONMEM would leave beside `controlStream`, by plain file name. `warn` hears of all that is left out. */
export function resultFiles(
  model: Model,
  fit: Fit,
  warn: (message: string) => void,
  controlStream: string,
): Record<string, string> {
  const shrinkage = model.estimation.at(-1)?.method === "FO" ? null : shrinkageRows(model, fit);
  const byExtension = {
    lst: listingFile(model, fit, { controlStream, shrinkage, written: new Date() }),
    ext: extFile(model, fit),
    phi: phiFile(model, fit),
    ...(model.mixture && { phm: phmFile(model, fit, model.mixture.count) }),
    ...(shrinkage && { shk: shkFile(model, fit, shrinkage) }),
    ...(fit.uncertainty && matrixFiles(model, fit, fit.uncertainty)),
  };
  return Object.fromEntries([
    ...Object.entries(byExtension).map(([extension, text]) => [`model.${extension}`, text]),
    ...tableFiles(withPlainTableNames(model, resultFileNames, warn), fit, warn),
  ]);
}
