import fc from "fast-check";
import { determinant, inverse, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { Objective } from "../../src/engine/estimation/objective.ts";
import { modelFrom } from "../support/models.ts";

const times = [0.5, 1, 2, 4, 8];
const observed = [
  [4.1, 6.9, 7.3, 4.8, 2.2],
  [2.4, 4.4, 5.9, 5.6, 3.9],
  [6.3, 8.8, 7.7, 4.1, 0.9],
];
const data = observed
  .flatMap((values, i) => [
    `${i + 1},0,100,0,1`,
    ...values.map((dv, j) => `${i + 1},${times[j]},0,${dv},${j < 2 ? 1 : 2}`),
  ])
  .join("\n");

function oralModel(method, { pk = "", error = "Y = F*(1 + EPS(1)) + EPS(2)", omega = "" } = {}) {
  return modelFrom(
    `$PROBLEM\n$INPUT ID TIME AMT DV OCC\n$DATA d.csv\n$SUBROUTINES ADVAN2 TRANS2
$PK\nCL = THETA(1)*EXP(ETA(1))\nV = THETA(2)*EXP(ETA(2))\nKA = THETA(3)\n${pk}\nS2 = V
$ERROR\n${error}\n$THETA (0,2) (1,10,50) 1.2\n$OMEGA BLOCK(2) 0.1 0.03 0.08\n${omega}\n$SIGMA 0.02 0.1\n$ESTIMATION ${method}`,
    data,
  );
}

/** The textbook formulas, with dense matrices, numerical derivatives and a plain search for the mode. */
function textbookOfv(method) {
  const omega = new Matrix([
    [0.1, 0.03],
    [0.03, 0.08],
  ]);
  const precision = inverse(omega);
  const f = ([a, b]) => {
    const v = 10 * Math.exp(b);
    const k = (2 * Math.exp(a)) / v;
    return times.map((t) => ((100 * 1.2) / (v * (1.2 - k))) * (Math.exp(-k * t) - Math.exp(-1.2 * t)));
  };
  const variance = (eta) => f(eta).map((value) => 0.02 * value ** 2 + 0.1);
  const slopes = (g, eta) =>
    new Matrix(
      [0, 1].map((k) =>
        g(eta.with(k, eta[k] + 1e-5)).map((value, j) => (value - g(eta.with(k, eta[k] - 1e-5))[j]) / 2e-5),
      ),
    ).transpose();
  const terms = observed.map((y) => {
    const v = (eta) => variance(method === "FOCEI" ? eta : [0, 0]);
    const l = (eta) =>
      f(eta).reduce((sum, value, j) => sum + Math.log(v(eta)[j]) + (y[j] - value) ** 2 / v(eta)[j], 0) +
      Matrix.rowVector(eta).mmul(precision).dot(Matrix.rowVector(eta));
    let eta = [0, 0];
    for (let step = 0.1; method !== "FO" && step > 1e-9; ) {
      const better = [0, 1]
        .flatMap((k) => [step, -step].map((move) => eta.with(k, eta[k] + move)))
        .find((next) => l(next) < l(eta));
      if (better) eta = better;
      else step /= 2;
    }
    const g = slopes(f, eta);
    if (method === "FOCEI") {
      const [weighted, dv] = [g.clone().divColumnVector(v(eta)), slopes(v, eta).divColumnVector(v(eta))];
      const a = precision.clone().add(g.transpose().mmul(weighted)).add(dv.transpose().mmul(dv).div(2));
      return l(eta) + Math.log(determinant(omega) * determinant(a));
    }
    const c = g
      .mmul(omega)
      .mmul(g.transpose())
      .add(Matrix.diag(v(eta)));
    const r = Matrix.columnVector(y)
      .sub(Matrix.columnVector(f(eta)))
      .add(g.mmul(Matrix.columnVector(eta)));
    return Math.log(determinant(c)) + r.dot(inverse(c).mmul(r));
  });
  return terms.reduce((sum, term) => sum + term);
}

const methods = { FO: "METHOD=0", FOCE: "METHOD=1", FOCEI: "METHOD=1 INTERACTION" };

describe.each(Object.entries(methods))("%s", (name, method) => {
  it("has the objective of the textbook", () => {
    expect(estimate(oralModel(method), { evaluate: true }).ofv).toBeCloseTo(textbookOfv(name), 5);
  });

  const variants = {
    "a plain model": {},
    "occasions and a lag": {
      pk: "IOV = ETA(3)\nIF (OCC.EQ.2) IOV = ETA(4)\nCL = CL*EXP(IOV)\nALAG1 = 0.1*KA",
      omega: "$OMEGA BLOCK(1) 0.05\n$OMEGA BLOCK(1) SAME",
    },
    "an eta on the residual error": {
      error: "Y = F + (F*EPS(1) + EPS(2))*EXP(ETA(3))",
      omega: "$OMEGA 0.05",
    },
    "a band matrix and variances in the code": {
      pk: "KA = KA*EXP(ETA(3))\nF1 = EXP(ETA(4) - OMEGA(1,1))\nV = V*EXP(ETA(5))",
      error: "Y = F + F*EPS(1) + SQRT(SIGMA(1,1))*EPS(2)",
      omega: "$OMEGA BLOCK(3) 0.1 0.02 0.05 0 0.01 0.04",
    },
  };

  it.each(Object.entries(variants))("has the gradient that differences give, for %s", (_, variant) => {
    const model = oralModel(method, variant);
    const objective = new Objective(model, model.estimation[0]);
    const { start } = objective.coordinates;
    const units = objective.coordinates.units(start);
    const moves = fc.array(fc.integer({ min: -30, max: 30 }), {
      minLength: start.length,
      maxLength: start.length,
    });
    fc.assert(
      fc.property(moves, (percent) => {
        const x = start.map((value, c) => value + (percent[c] / 100) * units[c]);
        const { gradient } = objective.differentiate(objective.evaluate(x));
        for (const [c, unit] of units.entries()) {
          const h = 1e-3 * unit;
          const difference =
            (objective.evaluate(x.with(c, x[c] + h)).ofv - objective.evaluate(x.with(c, x[c] - h)).ofv) /
            (2 * h);
          expect(Math.abs(gradient[c] - difference) * unit).toBeLessThan(
            1e-3 * (1 + Math.abs(difference) * unit),
          );
        }
      }),
      { seed: 3, numRuns: 10 },
    );
  });
});

it("takes an eta whose variance is fixed at zero for no eta", () => {
  const { ofv, individuals } = estimate(
    oralModel(methods.FOCEI, { pk: "KA = KA*EXP(ETA(3))", omega: "$OMEGA 0 FIX" }),
    { evaluate: true },
  );
  expect(ofv).toBeCloseTo(textbookOfv("FOCEI"), 5);
  expect(individuals.map(({ etas }) => etas[2])).toEqual([0, 0, 0]);
});
