import { etaMeanPValue, type Shrinkage, shrinkage } from "../../engine/diagnostics/shrinkage.ts";
import type { Fit } from "../../model/fit-result.ts";
import type { Model } from "../../model/model.ts";
import { countField, fileText, headerLine, titleLine, valueFields } from "./raw-output.ts";
import { stepTitle } from "./step-titles.ts";

/** NONMEM writes this for a negative shrinkage. */
const least = 1e-10;

/** An undefined shrinkage is 100 in NONMEM's files, but 0 when it is from some individuals' conditional variances. */
const deviationScale = (percent: number | null, otherwise = 100): number =>
  percent === null ? otherwise : Math.max(least, percent);
const varianceScale = (percent: number | null, otherwise = 100): number =>
  percent === null ? otherwise : Math.max(least, 100 * (1 - (1 - percent / 100) ** 2));

/** A row for each of NONMEM's types 1 to 10. */
export type ShrinkageRows = readonly (readonly number[])[];

/** For each subpopulation, over the individuals who are likeliest in it. */
export function shrinkageRows(model: Model, fit: Fit): ShrinkageRows[] {
  if (!model.mixture) return [rowsOf(shrinkage(model, fit))];
  return Array.from({ length: model.mixture.count }, (_, k) => rowsOf(shrinkage(model, fit, k + 1)));
}

function rowsOf({ etas, epsilons }: Shrinkage): ShrinkageRows {
  return [
    etas.map((eta) => eta.mean),
    etas.map((eta) => eta.standardError),
    etas.map(etaMeanPValue),
    etas.map((eta) => deviationScale(eta.shrinkage)),
    epsilons.map((epsilon) => deviationScale(epsilon.shrinkage)),
    etas.map((eta) => deviationScale(eta.varianceShrinkage, eta.individuals > 0 ? 0 : 100)),
    etas.map((eta) => eta.individuals),
    etas.map((eta) => varianceScale(eta.shrinkage)),
    etas.map((eta) => varianceScale(eta.varianceShrinkage, eta.individuals > 0 ? 0 : 100)),
    epsilons.map((epsilon) => varianceScale(epsilon.shrinkage)),
  ];
}

/** The epsilons stand in the etas' columns. */
export function shkFile(model: Model, fit: Fit, subpopulations: readonly ShrinkageRows[]): string {
  const labels = Array.from(
    { length: Math.max(...subpopulations.flat().map((row) => row.length)) },
    (_, k) => `ETA(${k + 1})`,
  );
  return fileText([
    titleLine(stepTitle(model, fit)),
    "TYPE".padEnd(13) + headerLine(["SUBPOP", ...labels]),
    ...subpopulations.flatMap((rows, index) =>
      rows.map(
        (values, type) =>
          countField(type + 1) + countField(index + 1) + valueFields(labels.map((_, k) => values[k] ?? 0)),
      ),
    ),
  ]);
}
