import { expect, it } from "vitest";
import { boundaryEstimates } from "../../src/engine/diagnostics/boundaries.ts";
import { listParameters } from "../../src/model/parameters.ts";
import { modelFrom } from "../support/models.ts";

const model = modelFrom(
  `$PROBLEM bounds
$INPUT ID DV
$DATA data.csv IGNORE=@
$PRED
Y = THETA(1)*EXP(ETA(1)) + THETA(2)*EXP(ETA(2)) + THETA(3) + THETA(4) + ETA(3) + EPS(1)
$THETA (0,0.0005) (-1,-0.5,0) 0.1 0 FIX
$OMEGA BLOCK(2) 0.04 0.01 0.09
$OMEGA 0.1
$SIGMA 0.0001
$ESTIMATION METHOD=1
`,
  "ID,DV\n1,1\n2,2\n",
);

it.each<[Record<string, number>, string[]]>([
  [{}, []],
  [{ THETA1: 0.0001, THETA2: -0.98, THETA3: 1e-9, "SIGMA(1,1)": 1e-7, "OMEGA(2,1)": 0.058 }, []],
  [{ THETA1: 1e-6, THETA2: -0.9999 }, ["THETA1", "THETA2"]],
  [{ THETA2: -1e-5 }, ["THETA2"]],
  [{ "OMEGA(2,1)": -0.0599 }, ["OMEGA(2,1)"]],
  [{ "OMEGA(3,3)": 1e-9, "SIGMA(1,1)": 1e-10 }, ["OMEGA(3,3)", "SIGMA(1,1)"]],
])("of the estimates %o, those at a boundary are %o", (values, expected) => {
  const estimates = Object.fromEntries(
    listParameters(model).map(({ name, label, init }) => [name, values[label] ?? init]),
  );
  expect(boundaryEstimates(model, estimates).map(({ label }) => label)).toEqual(expected);
});
