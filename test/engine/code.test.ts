import { describe, expect, it } from "vitest";
import { Predictor } from "../../src/engine/prediction/predictor.ts";
import { compile } from "../../src/engine/program/compile.ts";
import { tabulate } from "../../src/engine/tabulate.ts";
import { symbol } from "../../src/model/expression.ts";
import { modelFrom } from "../support/models.ts";

function predModel(code, rows = "1,1,0\n1,2,0\n1,3,0\n2,4,0") {
  return modelFrom(
    `$PROBLEM\n$INPUT ID X DV\n$DATA d.csv\n$PRED\n${code}\n$THETA 2 3\n$OMEGA 0.1\n$SIGMA 0.5\n$ESTIMATION METHOD=1 INTER`,
    rows,
  );
}

const valuesOf = (code) => [
  ...tabulate(predModel(`${code}\nY = Z + EPS(1)`), [symbol("Z")], { etas: () => [10] })[0],
];

describe("functions", () => {
  it.each([
    ["EXP(U)", Math.exp(0.3)],
    ["LOG(U)", Math.log(0.3)],
    ["LOG10(U)", Math.log10(0.3)],
    ["SQRT(U)", Math.sqrt(0.3)],
    ["SIN(U)", Math.sin(0.3)],
    ["COS(U)", Math.cos(0.3)],
    ["TAN(U)", Math.tan(0.3)],
    ["ASIN(U)", Math.asin(0.3)],
    ["ACOS(U)", Math.acos(0.3)],
    ["ATAN(U)", Math.atan(0.3)],
    ["ABS(-U)", 0.3],
    ["INT(-9*U)", -2],
    ["MOD(9*U,2)", 0.7],
    ["MIN(U,1)", 0.3],
    ["MAX(U,1)", 1],
    ["U**U", 0.3 ** 0.3],
    ["(-U)**3", -0.027],
    ["-U**2", -0.09],
    ["1/U/2", 1 / 0.6],
    // From R's pnorm and lgamma.
    ["PHI(U)", 0.617911422188953],
    ["GAMLN(U)", 1.09579799481808],
    ["PLOG(-U)", Math.log(2.8e-103)],
    ["PDZ(U)", 1 / 0.3],
    ["PSQRT(-U)", 0],
    ["PEXP(1000*U)/EXP(100)", 1],
    ["PNG(U)", 0.3],
  ])("%s has its value and its derivative", (expression, value) => {
    const model = predModel(`U = 0.3 + ETA(1)\nY = ${expression} + EPS(1)`);
    const predictor = new Predictor(model, { kind: "likelihood" }, "observations");
    const at = (eta) => {
      predictor.predict(predictor.individuals[0], Float64Array.of(2, 3, 0.1, 0.5), Float64Array.of(eta));
      return predictor.rows.slice(0, 3);
    };
    expect(at(0)[0]).toBeCloseTo(value, 12);
    expect(at(0)[2]).toBeCloseTo((at(1e-6)[0] - at(-1e-6)[0]) / 2e-6, 7);
  });

  it("gives a power and a root of a zero prediction no slope", () => {
    const model = predModel("P = (X - 1)*EXP(ETA(1))\nY = P + (1 + P**0.5 + SQRT(P))*EPS(1)");
    const predictor = new Predictor(model, { kind: "likelihood" }, "observations");
    predictor.predict(predictor.individuals[0], Float64Array.of(2, 3, 0.1, 0.5), Float64Array.of(0));
    expect([...predictor.rows.slice(0, 4)]).toEqual([0, 0.5, 0, 0]);
  });
});

describe("a variable that a record does not assign", () => {
  it("keeps its value within an individual", () => {
    expect(valuesOf("IF (X.EQ.2) Z = 7")).toEqual([0, 7, 7, 0]);
  });

  it("is zero if it depends on an eta, unless ELSE keeps it", () => {
    expect(valuesOf("IF (X.EQ.2) Z = ETA(1)")).toEqual([0, 10, 0, 0]);
    expect(valuesOf("IF (X.EQ.2) THEN\nZ = ETA(1)\nELSE\nZ = Z\nENDIF")).toEqual([0, 10, 10, 0]);
  });

  it("can count records in $PK, where no column changes", () => {
    const model = modelFrom(
      `$PROBLEM\n$INPUT ID TIME AMT DV\n$DATA d.csv\n$SUBROUTINES ADVAN1\n$PK\nK = THETA(1) + ETA(1)\nN = N + 1\n$ERROR\nY = N + EPS(1)\n$THETA 1\n$OMEGA 1\n$SIGMA 1`,
      "1,0,1,0\n1,1,0,1\n1,2,0,1",
    );
    expect([...tabulate(model, [symbol("Y")])[0]]).toEqual([1, 2, 3]);
  });
});

it("takes the first branch that holds", () => {
  expect(
    valuesOf("IF (X.GT.3) THEN\nZ = 1\nELSE IF (X.GT.1.AND.X.NE.3) THEN\nZ = 2\nELSE\nZ = 3\nENDIF"),
  ).toEqual([3, 2, 3, 1]);
});

it("supplies NEWIND", () => {
  expect(valuesOf("Z = NEWIND")).toEqual([0, 2, 2, 1]);
});

it("keeps users' names out of the generated code", () => {
  const { error } = compile(
    predModel("PROCESS = X*THETA(1)\nIF (X.GT.1) CONSTRUCTOR = PROCESS\nY = CONSTRUCTOR + ETA(1) + EPS(1)"),
    { kind: "likelihood" },
  );
  expect(error.toString()).not.toMatch(/process|constructor/i);
});

describe("a theta that only shifts an eta", () => {
  const shifts = (code) =>
    Object.fromEntries(compile(predModel(`${code}\nY = Z + EPS(1)`), { kind: "likelihood" }).shifts);

  it.each([
    ["TV = THETA(1)*X\nZ = TV*EXP(ETA(1))/2", true],
    ["MU_1 = LOG(THETA(1)) + X\nZ = EXP(MU_1 + ETA(1))", true],
    ["Z = EXP(THETA(1) + THETA(2)*X + ETA(1))", false],
  ])("is found in %s", (code, logarithmic) => {
    expect(shifts(code)).toEqual({ 0: { eta: 0, logarithmic } });
  });

  it.each([
    "Z = THETA(1)*EXP(ETA(1)) + THETA(1)",
    "Z = THETA(1)*EXP(2*ETA(1))",
    "Z = EXP(ETA(1))/THETA(1)",
    "Z = THETA(1) - ETA(1)",
    "Z = THETA(1)*EXP(ETA(1)) + ETA(1)",
    "Z = (THETA(1) + X)*EXP(ETA(1))",
  ])("is not claimed in %s", (code) => {
    expect(shifts(code)).toEqual({});
  });
});
