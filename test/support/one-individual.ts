import { expect } from "vitest";
import { Predictor } from "../../src/engine/prediction/predictor.ts";
import { listParameters } from "../../src/model/parameters.ts";
import { modelFrom } from "./models.ts";

const columns = ["TIME", "AMT", "RATE", "II", "ADDL", "SS", "CMT", "EVID", "MDV", "X", "DV"];

/**
 * A model with four etas that predicts `y` for one individual. Each row gives only the columns that are not 0.
 * With `des`, it has a compartment for each DADT; the first takes the doses and is observed.
 */
export function oneIndividual(
  { advan = "ADVAN1", pk, des, error = "", y = "F", digits = 10, compartments },
  rows,
) {
  const size = new Set(des?.match(/DADT\(\d+\)/g)).size;
  const declared = compartments ?? Array.from({ length: size }, (_, i) => `COMP=(C${i + 1})`).join(" ");
  const complete = rows.map((row) => ({
    EVID: row.AMT || row.SS ? 1 : 0,
    MDV: row.AMT || row.SS || row.EVID ? 1 : 0,
    ...row,
  }));
  return modelFrom(
    `$PROBLEM\n$INPUT ID ${columns.join(" ")}\n$DATA d.csv
$SUBROUTINES ${des ? `ADVAN13 TOL=${digits}\n$MODEL ${declared}` : advan}
$PK\n${pk}\n${des ? `$DES\n${des}` : ""}
$ERROR\n${error}\nY = ${y} + THETA(1)*EPS(1)\n$THETA 1\n$OMEGA 0.1 0.1 0.1 0.1\n$SIGMA 1\n$ESTIMATION METHOD=1`,
    complete.map((row) => [1, ...columns.map((column) => row[column] ?? 0)].join(",")).join("\n"),
  );
}

export const samples = (times) => times.map((TIME) => ({ TIME }));

function start(model) {
  const predictor = new Predictor(model, { kind: "likelihood" }, "observations");
  const parameters = Float64Array.from(listParameters(model), ({ init }) => init);
  const [individual] = predictor.individuals;
  const { rowLength, etas } = predictor.program;
  const rowsAt = (eta, value) => {
    const values = Float64Array.from(etas, (_, k) => (k === eta ? value : 0));
    if (!predictor.predict(individual, parameters, values)) return null;
    return Array.from(individual.dv, (_, row) =>
      predictor.rows.slice(row * rowLength, (row + 1) * rowLength),
    );
  };
  return { predictor, rowsAt };
}

/** The predictions at zero etas, after checking their derivatives against differences. */
export function predictions(model) {
  const { predictor, rowsAt } = start(model);
  const rows = rowsAt(0, 0);
  expect(predictor.fault).toBeNull();
  const largest = Math.max(...rows.map(([value]) => Math.abs(value)));
  for (const eta of predictor.program.etas.keys()) {
    const [up, down] = [rowsAt(eta, 1e-5), rowsAt(eta, -1e-5)];
    for (const [index, row] of rows.entries()) {
      const slope = (up[index][0] - down[index][0]) / 2e-5;
      expect(
        Math.abs(row[2 + eta] - slope),
        `the slope by eta ${eta + 1} of observation ${index + 1}, ${row[2 + eta]}, against ${slope}`,
      ).toBeLessThanOrEqual(1e-6 * Math.abs(slope) + 1e-7 * largest);
    }
  }
  return rows.map(([value]) => value);
}

/** Why the model has no predictions at this value of the first eta, or null. */
export function faultOf(model, eta = 0) {
  const { predictor, rowsAt } = start(model);
  return rowsAt(0, eta) ? null : predictor.fault;
}

export const isNumerical = (model) => start(model).predictor.program.equations !== null;

/** Each value agrees relatively, or to a hundredth of that share of the largest. */
export function expectClose(ours, exact, tolerance = 1e-7) {
  expect(ours).toHaveLength(exact.length);
  const floor = 0.01 * Math.max(...exact.map(Math.abs));
  for (const [index, value] of exact.entries()) {
    expect(
      Math.abs(ours[index] - value),
      `value ${index + 1}, ${ours[index]}, against ${value}`,
    ).toBeLessThan(tolerance * Math.max(Math.abs(value), floor));
  }
}
