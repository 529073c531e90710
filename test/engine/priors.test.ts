import { describe, expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { bruteForceErrors } from "../support/numerical-covariance.ts";
import { exactTerm, slopesOf, subjects, twoGroupModel } from "../support/two-groups.ts";

const records = `$PRIOR NWPRI
$PRED
Y = THETA(1) + THETA(2)*SEX + ETA(1) + SEX*ETA(2) + EPS(1)
$THETA (0,3) -0.5
$OMEGA BLOCK(2) 2 0.1 0.5
$SIGMA 0.4
$THETAP (3 FIX) (0.5 FIX)
$THETAPV BLOCK(2) 0.04 0.01 0.09 FIX
$OMEGAP BLOCK(2) 1 0.2 0.3 FIX
$OMEGAPD (12 FIX)
$SIGMAP 0.5 FIX
$SIGMAPD (20 FIX)
$EST METHOD=1
$COV MATRIX=R
`;
const start = [3, -0.5, 2, 0.1, 0.5, 0.4];

const ofData = ([level, effect, a, b, c, sigma]: number[]): number =>
  subjects.reduce(
    (sum, { sex, values }) => sum + exactTerm(values, level + effect * sex, a + sex * (2 * b + c), sigma),
    0,
  );

function ofPrior([level, effect, a, b, c, sigma]: number[]): number {
  const [u, v, determinant] = [level - 3, effect - 0.5, a * c - b * b];
  return (
    (0.09 * u * u - 0.02 * u * v + 0.04 * v * v) / (0.04 * 0.09 - 0.01 ** 2) +
    12 * ((c - 0.4 * b + 0.3 * a) / determinant + Math.log(determinant)) +
    20 * (0.5 / sigma + Math.log(sigma))
  );
}

describe("a normal and inverse Wishart prior", () => {
  const model = twoGroupModel(records);
  const fit = estimate(model, { uncertainty: true });

  it("adds its penalty to the objective, and to no individual's term", () => {
    const { ofv, individuals } = estimate(model, { evaluate: true });
    expect(ofv).toBeCloseTo(ofData(start) + ofPrior(start), 8);
    expect(individuals.reduce((sum, one) => sum + one.ofv, 0)).toBeCloseTo(ofData(start), 8);
  });

  it("adds nothing under NOPRIOR=1", () => {
    const { ofv } = estimate(twoGroupModel(records.replace("METHOD=1", "METHOD=1 NOPRIOR=1 MAXEVAL=0")));
    expect(ofv).toBeCloseTo(ofData(start), 8);
  });

  it("is fitted to the mode of the posterior", () => {
    expect(fit.termination).toBe("converged");
    for (const slope of slopesOf((x) => ofData(x) + ofPrior(x), Object.values(fit.estimates)))
      expect(Math.abs(slope)).toBeLessThan(0.1);
  });

  it("counts in the R matrix", () => {
    const { standardErrors } = fit.uncertainty;
    const expected = bruteForceErrors(model, fit.estimates, standardErrors);
    for (const name in expected) expect(standardErrors[name] / expected[name]).toBeCloseTo(1, 2);
  });

  it.each(["SANDWICH", "RMAT", "SMAT", "EFIM"])("alone gives its own mean and spread, by %s", (method) => {
    const silent = twoGroupModel(`$PRIOR NWPRI
$PRED
Y = THETA(2) + ETA(1) + EPS(1)
$THETA (0,1) 3
$OMEGA 2
$SIGMA 0.4
$THETAP (7 FIX)
$THETAPV 0.25 FIX
$EST METHOD=1
`);
    const alone = estimate({ ...silent, covariance: { method, otherOptions: [] } }, { uncertainty: true });
    expect(alone.estimates.THETA_1).toBeCloseTo(7, 2);
    expect(alone.uncertainty.standardErrors.THETA_1).toBeCloseTo(0.5, 3);
  });
});
