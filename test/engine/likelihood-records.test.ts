import { describe, expect, it } from "vitest";
import { checkModel } from "../../src/engine/check.ts";
import { estimate } from "../../src/engine/estimate.ts";
import { logNormalCdf } from "../support/dense-likelihood.ts";
import { gradientError } from "../support/gradients.ts";
import { modelFrom } from "../support/models.ts";

function predModel(code, records, values) {
  return modelFrom(
    `$PROBLEM\n$INPUT ID DV\n$DATA d.csv\n$PRED\n${code}\n${records}`,
    values.map((dv, j) => `${1 + (j >> 1)},${dv}`).join("\n"),
  );
}

const pooled = (option, theta = "1") =>
  `$THETA ${theta}\n$OMEGA 0 FIX\n$ESTIMATION METHOD=1 LAPLACE ${option}`;
const evaluated = (code, values) => estimate(predModel(code, pooled("LIKELIHOOD MAXEVAL=0"), values));

describe("a likelihood without etas or sigma", () => {
  const waits = [0.3, 1.9, 0.7, 4.2, 1.1, 2.6];
  const rate = 6 / 10.8;

  it.each([
    ["LIKELIHOOD", "Y = H*EXP(-H*DV)"],
    ["-2LL", "Y = -2*(LOG(H) - H*DV)"],
    ["", "Y = H*EXP(-H*DV)\nF_FLAG = 1\nIF (DV.GT.1) THEN\nF_FLAG = 2\nY = -2*(LOG(H) - H*DV)\nENDIF"],
  ])("has the known maximum for exponential waits: %s", (option, code) => {
    const records = `${pooled(option, "(0,40)")}\n$COVARIANCE MATRIX=R`;
    const fit = estimate(predModel(`H = THETA(1)*EXP(ETA(1))\n${code}`, records, waits), {
      uncertainty: true,
    });
    expect(fit.termination).toBe("converged");
    expect(fit.estimates.THETA_1).toBeCloseTo(rate, 3);
    expect(fit.ofv).toBeCloseTo(-12 * (Math.log(rate) - 1), 5);
    expect(fit.uncertainty.standardErrors.THETA_1).toBeCloseTo(rate / Math.sqrt(6), 3);
  });

  it("adds 10000 where it is zero, as on a record that does not assign Y", () => {
    expect(evaluated("IF (DV.EQ.1) Y = THETA(1)/4", [1, 2]).ofv).toBeCloseTo(10000 + 2 * Math.log(4), 9);
  });

  it.each([3, -1, -9, -29.9, -30.1, -45, -2000])("is exact for PHI(%f)", (z) => {
    for (const code of ["Y = PHI(THETA(1)*DV)", "Y = 1 - PHI(-THETA(1)*DV)"])
      expect(evaluated(code, [z]).ofv).toBeCloseTo(-2 * logNormalCdf(z), 7);
  });

  it("keeps a floor that the code adds to PHI", () => {
    expect(evaluated("Y = PHI(THETA(1)*DV) + 1E-30", [-45]).ofv).toBeCloseTo(60 * Math.LN10, 9);
    expect(evaluated("Y = 0.25 + PHI(THETA(1)*DV)", [0]).ofv).toBeCloseTo(-2 * Math.log(0.75), 12);
  });

  it.each([
    ["Y = THETA(1) - DV", "the likelihood Y is negative (-2) at d.csv, line 2 (ID 1)"],
    ["Y = SQRT(THETA(1) - DV)", "the likelihood Y is undefined at d.csv, line 2 (ID 1)"],
  ])("names the record where %s is no likelihood", (code, reason) => {
    expect(evaluated(code, [0.5, 3]).reason).toContain(reason);
  });
});

describe("likelihoods with etas", () => {
  const records = (options) => `$THETA 0.5\n$OMEGA 0.4\n$ESTIMATION METHOD=1 ${options}`;
  const logistic = "P = 1/(1 + EXP(-THETA(1) - ETA(1)))\nY = P**DV*(1 - P)**(1 - DV)";
  const outcomes = [1, 1, 0, 1, 0, 0];

  it.each([logistic, "Y = PHI((2*DV - 1)*(THETA(1) + ETA(1))) + 0.1", "Y = PHI(THETA(1)*ETA(1) - 60*DV)"])(
    "have the gradient of their values: %s",
    (code) => {
      expect(gradientError(predModel(code, records("LAPLACE LIKELIHOOD"), outcomes))).toBeLessThan(3e-4);
    },
  );

  it("start each record with F_FLAG at zero", () => {
    const code = "Y = THETA(1) + ETA(1) + EPS(1)\nIF (DV.EQ.9) F_FLAG = 2\nIF (DV.EQ.9) Y = 7";
    const fit = estimate(predModel(code, `$SIGMA 0.6\n${records("LAPLACE MAXEVAL=0")}`, [9, 2]));
    expect(fit.ofv).toBeCloseTo(7 + 1.5 ** 2, 7);
  });

  it("fail on another value of F_FLAG", () => {
    const model = predModel(`${logistic}\nF_FLAG = 1 + 2*DV`, records("LAPLACE"), outcomes);
    expect(estimate(model).reason).toContain("F_FLAG is none of 0, 1 and 2 at d.csv, line 1");
  });

  it.each([
    [`${logistic}\nIF (DV.EQ.0) F_FLAG = 1`, "", /F_FLAG is not 0 at d.csv, line 3, which needs the Laplace/],
    [logistic, "LIKELIHOOD", /LIKELIHOOD needs the Laplace method/],
    [`${logistic}\nF_FLAG = 1`, "LAPLACE -2LL", /F_FLAG cannot be combined with -2LL/],
    ["Y = THETA(1) + ETA(1) + EPS(1)", "LAPLACE LIKELIHOOD\n$SIGMA 1", /Y depends on an epsilon/],
  ])("are refused where they do not suit the step (%#)", (code, options, message) => {
    expect(() => checkModel(predModel(code, records(options), outcomes))).toThrow(message);
  });

  it("are refused with EFIM", () => {
    const model = predModel(logistic, records("LAPLACE LIKELIHOOD"), outcomes);
    expect(() => checkModel(model)).not.toThrow();
    expect(() => checkModel({ ...model, covariance: { method: "EFIM", otherOptions: [] } })).toThrow(/EFIM/);
  });

  it("leave FOCE to a model whose data never set F_FLAG", () => {
    const code = "Y = THETA(1) + ETA(1) + EPS(1)\nIF (DV.LT.0) F_FLAG = 1";
    expect(() => checkModel(predModel(code, `$SIGMA 1\n${records("")}`, outcomes))).not.toThrow();
  });
});
