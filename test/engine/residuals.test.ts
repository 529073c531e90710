import { describe, expect, it } from "vitest";
import { etaCovariances } from "../../src/engine/diagnostics/eta-covariances.ts";
import { shrinkage } from "../../src/engine/diagnostics/shrinkage.ts";
import { simulatedResiduals } from "../../src/engine/diagnostics/simulated-residuals.ts";
import { estimate } from "../../src/engine/estimate.ts";
import { residuals } from "../../src/engine/residuals.ts";
import { modelFrom } from "../support/models.ts";

function evaluated(y: string, rows: readonly string[], method = "METHOD=1 INTER", omega = "0.09") {
  const model = modelFrom(
    `$PROBLEM\n$INPUT ID X DV MDV\n$DATA d.csv\n$PRED\nY = ${y}\n$THETA 2\n$OMEGA ${omega}\n$SIGMA 0.04\n$EST ${method}\n`,
    rows.join("\n"),
  );
  return { model, fit: estimate(model, { evaluate: true }) };
}

/** C^(−½)·r for two records, from √C = (C + √det·I)/√(trace + 2·√det). */
function weigh(r: number[], g: number[], v: number[]): number[] {
  const [a, b, c] = [0.09 * g[0] ** 2 + v[0], 0.09 * g[0] * g[1], 0.09 * g[1] ** 2 + v[1]];
  const s = Math.sqrt(a * c - b * b);
  const scale = s * Math.sqrt(a + c + 2 * s);
  return [((c + s) * r[0] - b * r[1]) / scale, ((a + s) * r[1] - b * r[0]) / scale];
}

describe.each([true, false])("proportional error, with interaction %s", (interaction) => {
  const method = interaction ? "METHOD=1 INTER" : "METHOD=1";
  const { model, fit } = evaluated(
    "THETA(1)*X*EXP(ETA(1))*(1 + EPS(1))",
    ["1,1,3,0", "1,3,7,0", "1,5,0,1"],
    method,
  );
  const [eta] = fit.individuals[0].etas;
  const [dv, pred] = [
    [3, 7],
    [2, 6],
  ];
  const ipred = pred.map((f) => f * Math.exp(eta));
  const cpred = ipred.map((f) => f * (1 - eta));
  const [res, ires, cres] = [pred, ipred, cpred].map((values) => values.map((f, j) => dv[j] - f));
  const variance = (values: number[], factor = 1) => values.map((f) => 0.04 * f * f * factor);
  const used = variance(interaction ? ipred : pred);

  it.each(
    Object.entries({
      pred: [...pred, 10],
      ipred: [...ipred, 10 * Math.exp(eta)],
      cpred: [...cpred, 10 * Math.exp(eta) * (1 - eta)],
      res,
      ires,
      cres,
      niwres: res.map((r, j) => r / (0.2 * pred[j])),
      iwres: ires.map((r, j) => r / Math.sqrt(used[j])),
      iwresi: ires.map((r, j) => r / (0.2 * ipred[j])),
      nwres: weigh(res, pred, variance(pred)),
      wresi: weigh(res, pred, variance(pred, 1.09)),
      wres: weigh(res, pred, variance(pred, interaction ? 1.09 : 1)),
      cwres: weigh(cres, ipred, used),
      cwresi: weigh(
        cres,
        ipred,
        variance(cpred).map((v, j) => v + variance(ipred, 0.09)[j]),
      ),
    }),
  )("%s follows its definition", (item, [first, second, unfitted = 0]) => {
    expect([...residuals(model, fit)[item]]).toEqual(
      [first, second, unfitted].map((value) => expect.closeTo(value, 8)),
    );
  });
});

const linear = "THETA(1) + X*ETA(1) + EPS(1)";

it("weighs twenty thousand observations of one individual", () => {
  const dv = Array.from({ length: 20_000 }, (_, j) => 2.5 + (j % 2 ? 0.1 : -0.1));
  const { model, fit } = evaluated(
    linear,
    dv.map((value) => `1,1,${value},0`),
  );
  // The mean lies along the one eigenvector that the eta lengthens, and the rest is across it.
  const shared = 0.5 / Math.sqrt(0.04 + 0.09 * dv.length);
  expect([...residuals(model, fit).cwres.slice(-2)]).toEqual(
    [-0.5, 0.5].map((own) => expect.closeTo(shared + own, 7)),
  );
});

describe("shrinkage in a linear model", () => {
  const rows = ["1,1,2.5,0", "2,1,1.9,0", "3,0,2.1,0", "4,1,0,1"];
  const weight = 0.09 / 0.13;

  it("leaves out individuals without observations, and gives none to an eta of variance zero", () => {
    const { model, fit } = evaluated(`${linear} + ETA(2)`, rows, "METHOD=1", "0.09\n$OMEGA 0 FIX");
    const modes = [0.5 * weight, -0.1 * weight, 0];
    const mean = (0.4 * weight) / 3;
    const squares = modes.reduce((sum, mode) => sum + (mode - mean) ** 2, 0);
    const { etas, epsilons } = shrinkage(model, fit);
    expect(etaCovariances(model, fit).map((matrix) => matrix?.[0][0])).toEqual([
      ...[0.04 * weight, 0.04 * weight, 0.09].map((value) => expect.closeTo(value, 10)),
      undefined,
    ]);
    expect(etas).toMatchObject([
      {
        individuals: 3,
        mean: expect.closeTo(mean, 6),
        standardError: expect.closeTo(Math.sqrt(squares) / 3, 6),
        shrinkage: expect.closeTo(100 * (1 - Math.sqrt(squares / 2) / 0.3), 4),
        varianceShrinkage: expect.closeTo(100 * (1 - Math.sqrt((2 * weight) / 3)), 6),
      },
      { shrinkage: null, varianceShrinkage: null },
    ]);
    const rootMeanSquare = Math.hypot(0.5 - modes[0], -0.1 - modes[1], 0.1) / Math.sqrt(3);
    expect(epsilons[0].shrinkage).toBeCloseTo(100 * (1 - rootMeanSquare / 0.2), 4);
  });

  it("counts only informed individuals under ETASTYPE=1", () => {
    const { model, fit } = evaluated(linear, rows, "METHOD=1 ETASTYPE=1");
    expect(shrinkage(model, fit).etas[0]).toMatchObject({
      individuals: 2,
      mean: expect.closeTo(0.2 * weight, 6),
    });
  });
});

describe("simulated residuals", () => {
  const { model, fit } = evaluated(linear, ["1,1,2.3,0", "1,2,1.9,0", "1,2,0,1"]);

  it("approach the exact ones of a linear model", () => {
    const { npde, npd, ewres, epred } = simulatedResiduals(model, fit, { samples: 40_000, seed: 1 });
    const near = (values: number[]) => [...values, 0].map((value) => expect.closeTo(value, 1));
    const exact = weigh([0.3, -0.1], [1, 2], [0.04, 0.04]);
    expect([...npde]).toEqual(near(exact));
    expect([...ewres]).toEqual(near(exact));
    expect([...npd]).toEqual(near([0.3 / Math.sqrt(0.13), -0.1 / Math.sqrt(0.4)]));
    expect([...epred]).toEqual(near([2, 2]));
  });

  it("are decided by the seed", () => {
    const [first, again, other] = [1, 1, 2].map((seed) =>
      simulatedResiduals(model, fit, { samples: 300, seed }),
    );
    expect(again).toEqual(first);
    expect(other.npde).not.toEqual(first.npde);
  });
});
