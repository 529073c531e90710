import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { advans } from "../../src/nonmem/advans.ts";
import { calculate } from "../support/arithmetic.ts";
import { baseData, controlStream } from "../support/control-stream.ts";
import { modelFrom, readBack } from "../support/models.ts";

function rateMatrix(number: number, trans: number, values: Record<string, number>) {
  const { compartments, flows } = advans.find((one) => one.advan === number && one.trans === trans)!;
  const matrix = Matrix.zeros(compartments.length, compartments.length);
  for (const { from, to, rate } of flows) {
    const [column, value] = [compartments.indexOf(from), calculate(rate, values)];
    matrix.set(column, column, matrix.get(column, column) - value);
    if (to) matrix.set(compartments.indexOf(to), column, value);
  }
  return matrix;
}

describe("parameterisations", () => {
  const exponents = { ALPHA: 3, BETA: 0.5, GAMMA: 0.1, KA: 7, AOB: 4, K21: 1, K31: 0.2, K32: 1, K42: 0.2 };

  it.each([
    [3, 5, [3, 0.5]],
    [3, 6, [3, 0.5]],
    [4, 5, [7, 3, 0.5]],
    [4, 6, [7, 3, 0.5]],
    [11, 6, [3, 0.5, 0.1]],
    [12, 6, [7, 3, 0.5, 0.1]],
  ])("ADVAN%d TRANS%d decays with its exponents", (advan, trans, rates) => {
    const { realEigenvalues } = new EigenvalueDecomposition(rateMatrix(advan, trans, exponents));
    expect(realEigenvalues.toSorted((a, b) => a - b)).toEqual(rates.map((rate) => expect.closeTo(-rate, 10)));
  });

  it("AOB is the ratio of the two exponentials' coefficients", () => {
    const back = rateMatrix(3, 5, exponents).get(0, 1);
    expect((3 - back) / (back - 0.5)).toBeCloseTo(4, 12);
  });

  it("clearances over volumes are the rate constants", () => {
    const clearances = { CL: 2, V2: 8, Q3: 4, V3: 16, Q4: 1, V4: 32, KA: 7 };
    const constants = { K: 1 / 4, K23: 1 / 2, K32: 1 / 4, K24: 1 / 8, K42: 1 / 32, KA: 7 };
    expect(rateMatrix(12, 4, clearances)).toEqual(rateMatrix(12, 1, constants));
    expect(rateMatrix(3, 3, { CL: 2, V: 8, Q: 4, VSS: 24 }).to2DArray()).toEqual([
      [-3 / 4, 1 / 4],
      [1 / 2, -1 / 4],
    ]);
  });
});

it.each(advans)("ADVAN$advan TRANS$trans prints as itself", ({ advan, trans, parameters }) => {
  const PK = parameters.map((name) => `\n${name} = THETA(1)`).join("");
  const model = modelFrom(controlStream({ SUBROUTINES: `ADVAN${advan},TRANS${trans}`, PK }), baseData);
  expect(readBack(model)).toMatchObject({ pk: model.pk, system: model.system });
});

it("ADVAN5 takes its flows from the names in $PK, and its defaults from $MODEL", () => {
  const { system } = modelFrom(
    controlStream({
      SUBROUTINES: "ADVAN7",
      MODEL: "NCOMP=3 COMP(GUT) COMP=(DEPOT) COMP=(BLOOD, DEFOBS)",
      PK: "\nK21 = 1\nK1T3 = 2\nK34 = 3\nKEL = 4",
    }),
    baseData,
  );
  expect(system?.flows.map(({ from, to }) => `${from} ${to}`)).toEqual([
    "DEPOT GUT",
    "GUT BLOOD",
    "BLOOD null",
  ]);
  expect(system).toMatchObject({ defaultObservation: "BLOOD", doses: [{ cmt: 0, compartment: "DEPOT" }] });
});
