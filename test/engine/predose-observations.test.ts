import { expect, it } from "vitest";
import { predoseWarnings } from "../../src/engine/predose-observations.ts";
import { modelFrom } from "../support/models.ts";

const warnings = (error: string, firstRows: string) =>
  predoseWarnings(
    modelFrom(
      `$PROBLEM\n$INPUT ID TIME AMT DV\n$DATA d.csv\n$SUBROUTINES ADVAN2 TRANS2
$PK\nCL=THETA(1)*EXP(ETA(1))\nV=30\nKA=1\nS2=V\n$ERROR\n${error}
$THETA (0,3)\n$OMEGA 0.1\n$SIGMA 0.1\n$ESTIMATION METHOD=1 INTERACTION`,
      `${firstRows}\n1,1,0,2\n2,0,100,0\n2,1,0,2.2\n`,
    ),
  );
const guarded = "W=F\nIF (F.EQ.0) W=1E-6\nY=F+W*EPS(1)";

it.each([
  ["before the dose", "Y=F+F*EPS(1)", "1,0,0,0\n1,0,100,0"],
  ["at the time of an oral dose", "Y=F+F*EPS(1)", "1,0,100,0\n1,0,0,0"],
  ["that is far from a guarded zero", guarded, "1,0,0,0.3\n1,0,100,0"],
])("warns of a sample %s", (_, error, rows) => {
  expect(warnings(error, rows)).toEqual([
    expect.stringMatching(/cannot fit 1 of the observations.*line [12]/),
  ]);
});

it.each([
  ["an additive error", "Y=F+EPS(1)", "1,0,0,0.3\n1,0,100,0"],
  ["a baseline", "Y=(F+1)*(1+EPS(1))", "1,0,0,0.9\n1,0,100,0"],
  ["no early sample", "Y=F+F*EPS(1)", "1,0,100,0"],
])("is silent with %s", (_, error, rows) => {
  expect(warnings(error, rows)).toEqual([]);
});
