import { EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { simulatedResiduals } from "../../src/engine/diagnostics/simulated-residuals.ts";
import { estimate } from "../../src/engine/estimate.ts";
import { expectedInformation } from "../../src/engine/estimation/expected-information.ts";
import { Objective } from "../../src/engine/estimation/objective.ts";
import { residuals } from "../../src/engine/residuals.ts";
import { laplaceTerm, logNormalCdf, lowestPoint, normalDeviance } from "../support/dense-likelihood.ts";
import { gradientError } from "../support/gradients.ts";
import { modelFrom } from "../support/models.ts";

/** L2, which of two responses, and DV. The label 1 comes back, as a record of its own. */
const rows = [
  [1, 0, 5.9],
  [1, 1, 2.9],
  [2, 1, 1.7],
  [1, 0, 4.2],
  [1, 1, 2.1],
];
const groups = [0, 0, 1, 2, 2];
const y = rows.map((row) => row[2]);
const omega = Matrix.diag([0.1, 0.2]);
const sigma = [
  [0.04, 0.03],
  [0.03, 0.09],
];

function pairedModel(method, { data = rows, error = "F2*(1 + EPS(2))" } = {}) {
  return modelFrom(
    `$PROBLEM\n$INPUT ID L2 KIND DV\n$DATA d.csv\n$PRED
F1 = THETA(1)*EXP(ETA(1))\nF2 = THETA(2)*EXP(ETA(1) + ETA(2))\nY = F1*(1 + EPS(1))\nIF (KIND.EQ.1) Y = ${error}
IF (KIND.EQ.2) F_FLAG = 1\nIF (KIND.EQ.2) Y = PHI(DV - F2)
$THETA (0,4) (0,2)\n$OMEGA 0.1 0.2\n$SIGMA BLOCK(2) 0.04 0.03 0.09\n$ESTIMATION ${method}`,
    data.map((row) => `1,${row}`).join("\n"),
  );
}

const means = ([a, b]) => rows.map(([, kind]) => (kind ? 2 * Math.exp(a + b) : 4 * Math.exp(a)));
const errors = (etas) =>
  new Matrix(
    rows.map(([, first], j) =>
      rows.map(([, second], k) =>
        groups[j] === groups[k] ? means(etas)[j] * means(etas)[k] * sigma[first][second] : 0,
      ),
    ),
  );
const slopes = (etas) => new Matrix(means(etas).map((f, j) => [f, rows[j][1] * f]));
const data = (interaction) => (etas) =>
  normalDeviance(
    means(etas).map((f, j) => y[j] - f),
    errors(interaction ? etas : [0, 0]),
  );
const modeOf = (interaction) =>
  lowestPoint((etas) => data(interaction)(etas) + normalDeviance(etas, omega), [0, 0]);

/** The residuals of the model linearised about these etas, and their covariance. */
function linearised(etas, errorsAt) {
  const g = slopes(etas);
  const shift = g.mmul(Matrix.columnVector(etas)).to1DArray();
  return [
    means(etas).map((f, j) => y[j] - f + shift[j]),
    g.mmul(omega).mmul(g.transpose()).add(errors(errorsAt)),
  ];
}

function withInteraction() {
  const mode = modeOf(true);
  const [g, precision] = [slopes(mode), inverse(errors(mode))];
  const changes = [0, 1].map((k) =>
    precision.mmul(
      errors(mode.with(k, mode[k] + 1e-5))
        .sub(errors(mode.with(k, mode[k] - 1e-5)))
        .div(2e-5),
    ),
  );
  const a = inverse(omega)
    .add(g.transpose().mmul(precision).mmul(g))
    .add(changes.map((first) => changes.map((second) => first.mmul(second).trace() / 2)));
  return data(true)(mode) + normalDeviance(mode, omega) + normalDeviance([0, 0], a);
}

describe.each([
  ["METHOD=0", () => normalDeviance(...linearised([0, 0], [0, 0]))],
  ["METHOD=1", () => normalDeviance(...linearised(modeOf(false), [0, 0]))],
  ["METHOD=1 INTERACTION", withInteraction],
  ["METHOD=1 LAPLACE", () => laplaceTerm(data(false), omega).ofv],
  ["METHOD=1 LAPLACE INTERACTION", () => laplaceTerm(data(true), omega).ofv],
])("level-two records under %s", (method, textbook) => {
  it("give the objective of the dense formula", () => {
    expect(estimate(pairedModel(method), { evaluate: true }).ofv).toBeCloseTo(textbook(), 4);
  });

  it("have the gradient of their values", () => {
    expect(gradientError(pairedModel(method))).toBeLessThan(1e-3);
  });
});

describe("a level-two record", () => {
  it("can hold a likelihood, which is independent of the rest", () => {
    const model = pairedModel("METHOD=1 LAPLACE INTERACTION", { data: rows.toSpliced(1, 0, [1, 2, 1.5]) });
    const whole = (etas) => data(true)(etas) - 2 * logNormalCdf(1.5 - means(etas)[1]);
    expect(estimate(model, { evaluate: true }).ofv).toBeCloseTo(laplaceTerm(whole, omega).ofv, 4);
  });

  it("is named when its errors are one and the same", () => {
    expect(estimate(pairedModel("METHOD=1", { error: "F2*(1 + EPS(1))" })).reason).toMatch(
      /same L2 from d.csv, line 1 \(ID 1\) on have perfectly correlated errors/,
    );
  });

  it("enters CWRES with its whole covariance", () => {
    const model = pairedModel("METHOD=1 INTERACTION MAXEVAL=0");
    const fit = estimate(model);
    const [r, covariance] = linearised(fit.individuals[0].etas, fit.individuals[0].etas);
    const { eigenvectorMatrix: q, realEigenvalues } = new EigenvalueDecomposition(covariance, {
      assumeSymmetric: true,
    });
    const expected = q
      .clone()
      .divRowVector(realEigenvalues.map(Math.sqrt))
      .mmul(q.transpose())
      .mmul(Matrix.columnVector(r));
    expect([...residuals(model, fit).cwres]).toEqual(
      expected.to1DArray().map((value) => expect.closeTo(value, 7)),
    );
  });
});

describe("pairs of a bivariate normal", () => {
  const pairs = [
    [1.2, 2.9],
    [0.4, 1.1],
    [2.3, 3.2],
    [1.9, 2.0],
    [0.2, 1.8],
  ];
  const model = modelFrom(
    `$PROBLEM\n$INPUT ID L2 KIND DV\n$DATA d.csv\n$PRED
Y = THETA(1) + ETA(1) + EPS(1)\nIF (KIND.EQ.1) Y = THETA(2) + EPS(2)
$THETA 3 1\n$OMEGA 0 FIX\n$SIGMA BLOCK(2) 1 -0.1 2\n$ESTIMATION METHOD=1`,
    pairs.flatMap((pair, i) => pair.map((dv, kind) => `${i + 1},1,${kind},${dv}`)).join("\n"),
  );
  const centred = new Matrix(pairs).subRowVector([1.2, 2.2]);
  const covariance = centred.transpose().mmul(centred).div(5);

  it("are fitted to their sample moments", () => {
    const fit = estimate(model);
    expect(fit.termination).toBe("converged");
    expect(Object.values(fit.estimates)).toEqual(
      [1.2, 2.2, 0, covariance.get(0, 0), covariance.get(1, 0), covariance.get(1, 1)].map((value) =>
        expect.closeTo(value, 2),
      ),
    );
  });

  it("inform about their means by the inverse of sigma", () => {
    const objective = new Objective(model, model.estimation[0]);
    const { start } = objective.coordinates;
    const expected = inverse(
      new Matrix([
        [1, -0.1],
        [-0.1, 2],
      ]),
    ).mul(5);
    expect(expectedInformation(objective, start).get(0, 1)).toBeCloseTo(expected.get(0, 1), 6);
    const slopes = objective.differentiate(objective.evaluate(start));
    expect(objective.expectedHessian(slopes)[1]).toBeCloseTo(2 * expected.get(0, 1), 6);
  });

  it("are simulated together for EWRES", () => {
    const fit = estimate(model);
    const { ewres } = simulatedResiduals(model, fit, { samples: 3000, seed: 1 });
    expect([...ewres]).toEqual([...residuals(model, fit).wres].map((value) => expect.closeTo(value, 0.6)));
  });
});
