import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { Fit } from "../model/fit-result.ts";
import type { Model } from "../model/model.ts";
import {
  listParameters,
  type RandomBlock,
  randomVariables,
  triangleIndex,
  withInitialEstimates,
} from "../model/parameters.ts";
import { Predictor } from "./prediction/predictor.ts";

/** Each has a value for every record. Residuals are 0 on records that are not fitted, as in NONMEM's tables. */
export type Residuals = Readonly<Record<(typeof items)[number], Float64Array>>;

const items = ["pred", "ipred", "cpred", "res", "ires", "wres", "iwres", "cwres", "cwresi"] as const;

/** A record's prediction f and variance V, with G = ∂f/∂η, H = ∂Y/∂ε and ∂H/∂η. */
interface Linearisation {
  readonly f: number;
  readonly v: number;
  readonly g: readonly number[];
  readonly h: readonly number[];
  readonly dh: readonly (readonly number[])[];
}

/** Predictions and residuals at a fit's estimates and etas, by NONMEM's definitions. */
export function residuals(model: Model, fit: Fit): Residuals {
  const fitted = withInitialEstimates(model, fit.estimates);
  const parameters = Float64Array.from(listParameters(fitted), ({ init }) => init);
  const interaction = model.estimation.at(-1)?.interaction ?? false;
  const result = Object.fromEntries(
    items.map((item) => [item, new Float64Array(model.dataset.length)]),
  ) as Residuals;
  const everywhere = new Predictor(model, { kind: "diagnostics" }, "all");
  const observed = new Predictor(model, { kind: "diagnostics" }, "observations");
  const { etas: names } = observed.program;
  const order = randomVariables(model.omega);
  const omega = bilinearForm(fitted.omega, names);
  const sigma = bilinearForm(fitted.sigma, randomVariables(model.sigma));
  const sigmaEntries = entriesOf(fitted.sigma, randomVariables(model.sigma));
  // The variance that the product of an eta and an epsilon adds.
  const crossVariance = ({ dh }: Linearisation): number =>
    sigmaEntries.reduce((sum, [m, n, value]) => sum + value * omega(dh[m]!, dh[n]!), 0);

  for (const [i, { etas: all }] of fit.individuals.entries()) {
    const etas = names.map((name) => all[order.indexOf(name)]!);
    const zero = names.map(() => 0);
    const along = (slopes: readonly number[]): number =>
      slopes.reduce((sum, slope, k) => sum + slope * etas[k]!, 0);
    const write = (item: keyof Residuals, records: Int32Array, values: readonly number[]): void => {
      for (const [row, record] of records.entries()) result[item][record] = values[row]!;
    };
    const { records: allRecords } = everywhere.individuals[i]!;
    const conditional = linearise(everywhere, i, parameters, etas);
    write(
      "pred",
      allRecords,
      linearise(everywhere, i, parameters, zero).map(({ f }) => f),
    );
    write(
      "ipred",
      allRecords,
      conditional.map(({ f }) => f),
    );
    write(
      "cpred",
      allRecords,
      conditional.map(({ f, g }) => f - along(g)),
    );

    const { records, dv } = observed.individuals[i]!;
    const [atZero, atMode] = [
      linearise(observed, i, parameters, zero),
      linearise(observed, i, parameters, etas),
    ];
    const res = atZero.map(({ f }, j) => dv[j]! - f);
    const ires = atMode.map(({ f }, j) => dv[j]! - f);
    const cres = atMode.map(({ g }, j) => ires[j]! + along(g));
    const weigh = (
      raw: readonly number[],
      rows: readonly Linearisation[],
      variances: readonly number[],
    ): number[] => decorrelate(raw, (j, k) => omega(rows[j]!.g, rows[k]!.g) + (j === k ? variances[j]! : 0));
    const variances = (interaction ? atMode : atZero).map(({ v }) => v);
    write("res", records, res);
    write("ires", records, ires);
    write(
      "iwres",
      records,
      ires.map((value, j) => value / Math.sqrt(variances[j]!)),
    );
    write(
      "wres",
      records,
      weigh(
        res,
        atZero,
        atZero.map((row) => row.v + (interaction ? crossVariance(row) : 0)),
      ),
    );
    write("cwres", records, weigh(cres, atMode, variances));
    const interacting = atMode.map((row) => {
      const h = row.h.map((value, m) => value - along(row.dh[m]!));
      return sigma(h, h) + crossVariance(row);
    });
    write("cwresi", records, weigh(cres, atMode, interacting));
  }
  return result;
}

function linearise(
  predictor: Predictor,
  individual: number,
  parameters: Float64Array,
  etas: readonly number[],
): Linearisation[] {
  const { rowLength, epsilonCount } = predictor.program;
  const planned = predictor.individuals[individual]!;
  if (!predictor.predict(planned, parameters, Float64Array.from(etas))) predictor.rows.fill(Number.NaN);
  const n = etas.length;
  return Array.from(planned.records, (_, index) => {
    const row = Array.from(predictor.rows.subarray(index * rowLength, (index + 1) * rowLength));
    const starts = Array.from({ length: epsilonCount }, (_, m) => 2 + 2 * n + m * (1 + n));
    return {
      f: row[0]!,
      v: row[1]!,
      g: row.slice(2, 2 + n),
      h: starts.map((at) => row[at]!),
      dh: starts.map((at) => row.slice(at + 1, at + 1 + n)),
    };
  });
}

/** The elements of a block-diagonal matrix over the named variables. */
function entriesOf(
  blocks: readonly RandomBlock[],
  names: readonly string[],
): [row: number, column: number, value: number][] {
  return blocks
    .flatMap(({ variables, repeats, elements }) =>
      [variables, ...repeats].flatMap((set) =>
        set.flatMap((first, row) =>
          set.map((second, column): [number, number, number] => [
            names.indexOf(first),
            names.indexOf(second),
            elements[triangleIndex(row, column)]!.init,
          ]),
        ),
      ),
    )
    .filter(([row, column]) => row >= 0 && column >= 0);
}

function bilinearForm(
  blocks: readonly RandomBlock[],
  names: readonly string[],
): (a: readonly number[], b: readonly number[]) => number {
  const entries = entriesOf(blocks, names);
  return (a, b) => entries.reduce((sum, [row, column, value]) => sum + a[row]! * value * b[column]!, 0);
}

/** C^(−½)·r with the symmetric root, as NONMEM takes it; a Cholesky root gives other residuals. */
function decorrelate(raw: readonly number[], covariance: (row: number, column: number) => number): number[] {
  const matrix = raw.map((_, row) => raw.map((_, column) => covariance(row, column)));
  if (raw.length === 0 || !matrix.flat().every(Number.isFinite)) return raw.map(() => Number.NaN);
  const { eigenvectorMatrix: vectors, realEigenvalues: values } = new EigenvalueDecomposition(matrix, {
    assumeSymmetric: true,
  });
  const rotated = Matrix.rowVector([...raw])
    .mmul(vectors)
    .divRowVector(values.map(Math.sqrt));
  return vectors.mmul(rotated.transpose()).to1DArray();
}
