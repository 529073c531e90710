import { expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { lowestPoint } from "../support/dense-likelihood.ts";
import { modelFrom } from "../support/models.ts";

it("finds a long lag behind the ridge at an early sample above zero", () => {
  const times = [1.5, 3, 6, 9, 24, 36];
  const y = [1, 2.6, 14, 15, 10.8, 9];
  const model = modelFrom(
    `$PROBLEM\n$INPUT ID TIME AMT DV\n$DATA d.csv\n$SUBROUTINES ADVAN2
$PK\nKA = THETA(1)*EXP(ETA(1))\nALAG1 = THETA(2)*EXP(ETA(2))\nK = 0.017\nS2 = 7.2
$ERROR\nY = F*(1 + EPS(1)) + EPS(2)\n$THETA 1.25 0.8\n$OMEGA 0.6 0.4\n$SIGMA 0.007 0.08
$ESTIMATION METHOD=1 INTERACTION MAXEVAL=0`,
    ["1,0,113,0", ...times.map((time, j) => `1,${time},0,${y[j]}`)].join("\n"),
  );
  const l = ([a, b]) =>
    times.reduce(
      (sum, time, j) => {
        const [ka, t] = [1.25 * Math.exp(a), Math.max(0, time - 0.8 * Math.exp(b))];
        const f = ((113 / 7.2) * ka * (Math.exp(-0.017 * t) - Math.exp(-ka * t))) / (ka - 0.017);
        const v = 0.007 * f * f + 0.08;
        return sum + Math.log(v) + (y[j] - f) ** 2 / v;
      },
      a ** 2 / 0.6 + b ** 2 / 0.4,
    );
  const [short, long] = [lowestPoint(l, [-1.43, 0.5]), lowestPoint(l, [-0.4, 1.2])];
  expect(l(long)).toBeLessThan(l(short) - 10);
  expect(estimate(model).individuals[0].etas).toEqual(long.map((eta) => expect.closeTo(eta, 5)));
});
