import { describe, expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { resultFiles } from "../../src/nonmem/result-files.ts";
import { readTables } from "../support/result-tables.ts";
import { subjects, twoGroupModel } from "../support/two-groups.ts";

const code = `$PRED
MU_1 = THETA(1) + THETA(2)*SEX
LEVEL = MU_1 + ETA(1)
Y = LEVEL + EPS(1)
$THETA 3 -0.5
$OMEGA 2
$SIGMA 0.4
`;

function written(records: string) {
  const model = twoGroupModel(records);
  const fit = estimate(model);
  return { fit, files: resultFiles(model, fit, (message) => expect.fail(message), records) };
}

describe("the files of chained steps", () => {
  const { fit, files } = written(`${code}$EST METHOD=1 MAXEVAL=0
$EST METHOD=1 LAPLACE MAXEVAL=999
$EST METHOD=SAEM NBURN=20 NITER=20
$EST METHOD=IMP EONLY=1 NITER=1 ISAMPLE=300
`);
  const tables = readTables(files["model.ext"]);
  const final = (label: string) =>
    tables.map((table) => table.column(label)[table.column("ITERATION").indexOf(-1e9)]);

  it("have a table in the .ext for each, under NONMEM's title", () => {
    expect(tables.map(({ title }) => title.split(": ").slice(0, 3).join(": "))).toEqual([
      "TABLE NO.     1: First Order Conditional Estimation (Evaluation): Goal Function=MINIMUM VALUE OF OBJECTIVE FUNCTION",
      "TABLE NO.     2: Laplacian Conditional Estimation: Goal Function=MINIMUM VALUE OF OBJECTIVE FUNCTION",
      "TABLE NO.     3: Stochastic Approximation Expectation-Maximization: Goal Function=FINAL VALUE OF OBJECTIVE FUNCTION",
      "TABLE NO.     4: Objective Function Evaluation by Importance Sampling: Goal Function=FINAL VALUE OF OBJECTIVE FUNCTION",
    ]);
    expect(files["model.lst"]).toContain(" #TERM:\n EXPECTATION ONLY PROCESS COMPLETED");
  });

  it("show where each ended, and that the last evaluated the estimates before it", () => {
    const women = subjects.filter(({ sex }) => sex === 0).flatMap(({ values }) => values);
    const mean = women.reduce((sum, value) => sum + value) / women.length;
    const levels = final("THETA1");
    expect(levels).toEqual([3, expect.closeTo(mean, 3), expect.closeTo(mean, 1), levels[2]]);
    expect(final("OBJ")[3]).toBe(fit.ofv);
    expect(fit.termination).toBe(fit.earlierSteps[2].termination);
  });
});

describe("the .phi file after an EM method", () => {
  it("holds MU + ETA and its variance", () => {
    const { fit, files } = written(`${code}$EST METHOD=ITS NITER=3\n`);
    const [level, effect, omega, sigma] = Object.values<number>(fit.estimates);
    const variance = 1 / (1 / omega + 3 / sigma);
    const [phi] = readTables(files["model.phi"]);
    expect(phi.title).toContain(": Iterative Two Stage: ");
    expect(phi.column("PHI(1)")).toEqual(
      subjects.map(({ sex, values: [a, b, c] }) =>
        expect.closeTo(variance * ((level + effect * sex) / omega + (a + b + c) / sigma), 4),
      ),
    );
    expect(phi.column("PHC(1,1)")[0]).toBeCloseTo(variance, 5);
  });
});

describe("the listing of a model with likelihood records", () => {
  it("leaves them out of the constant", () => {
    const censored = "Y = LEVEL + EPS(1)\nIF (DV.LT.2) THEN\nF_FLAG = 1\nY = PHI((2 - LEVEL)/0.5)\nENDIF";
    const { files } = written(`${code.replace("Y = LEVEL + EPS(1)", censored)}$EST METHOD=1 LAPLACE\n`);
    const count = subjects.flatMap(({ values }) => values).filter((value) => value >= 2).length;
    expect(files["model.lst"]).toMatch(new RegExp(`NORMALLY DISTRIBUTED \\(N\\): +${count}\\n`));
  });
});
