import { expect, it } from "vitest";
import { findColumn } from "../../src/data/dataset.ts";
import { estimate } from "../../src/engine/estimate.ts";
import { createRandom } from "../../src/engine/random.ts";
import { tabulate } from "../../src/engine/tabulate.ts";
import { symbol } from "../../src/model/expression.ts";
import type { Fit } from "../../src/model/fit-result.ts";
import type { Model } from "../../src/model/model.ts";
import { withInitialEstimates } from "../../src/model/parameters.ts";
import { modelFrom } from "../support/models.ts";

/*
 * Models in the form of two from the DDMoRe repository: gentamicin (61) and the QT interval (93). The data come
 * from the formulas here, not from the engine.
 */

/** Each estimate must lie within three standard errors of the truth, and these within `precision` of it. */
function expectRecovery(model: Model, truth: Record<string, number>, precision: number): Fit {
  const fit = estimate(model, { uncertainty: true });
  if (fit.status === "failed") throw new Error(fit.reason);
  expect(fit.termination).toBe("converged");
  expect(Object.keys(truth).sort()).toEqual([...fit.uncertainty!.names].sort());
  for (const [name, value] of Object.entries(truth)) {
    const error = fit.uncertainty!.standardErrors[name]!;
    expect(Math.abs(fit.estimates[name]! - value), name).toBeLessThan(3 * error);
    expect(error / Math.abs(value), name).toBeLessThan(precision);
  }
  return fit;
}

/** One step of the classical Runge-Kutta method. */
function rungeKutta(y: number[], slope: (y: number[]) => number[], h: number): number[] {
  const ahead = (k: number[], by: number): number[] => y.map((value, i) => value + by * k[i]!);
  const k1 = slope(y);
  const k2 = slope(ahead(k1, h / 2));
  const k3 = slope(ahead(k2, h / 2));
  const k4 = slope(ahead(k3, h));
  return y.map((value, i) => value + (h * (k1[i]! + 2 * k2[i]! + 2 * k3[i]! + k4[i]!)) / 6);
}

it("recovers a two-compartment model with a baseline covariate kept by NEWIND", () => {
  const truth = { CL: 4.5, V1: 9, Q: 1.5, V2: 8, BASE: 0.009, CHANGE: 0.006, ALBUMIN: -0.5 };
  const variances = { IIV_CL: 0.05, IIV_Q: 0.2, PROP: 0.01, ADD: 0.02 };
  const random = createRandom(1, "aminoglycoside");
  const rows = ["ID,TIME,AMT,RATE,DV,EVID,WT,HT,ALB,CRCL"];
  for (let id = 1; id <= 80; id++) {
    const [weight, height] = [
      50 + Math.round(50 * random.uniform()),
      155 + Math.round(35 * random.uniform()),
    ];
    const [albumin, baseline] = [
      20 + Math.round(28 * random.uniform()),
      35 + Math.round(90 * random.uniform()),
    ];
    const v1 = truth.V1 * 0.007184 * weight ** 0.425 * height ** 0.725 * (albumin / 35) ** truth.ALBUMIN;
    const own = Math.exp(Math.sqrt(variances.IIV_CL) * random.normal());
    const q = truth.Q * Math.exp(Math.sqrt(variances.IIV_Q) * random.normal());
    let amounts = [0, 0];
    // A bolus, then two infusions. Renal function has changed by the first sample of each later day.
    for (const day of [0, 1, 2]) {
      const renal = baseline + (day > 0 ? Math.round(50 * (random.uniform() - 0.5)) : 0);
      const cl = truth.CL * (1 + truth.BASE * (baseline - 80) + truth.CHANGE * (renal - baseline)) * own;
      const covariates = `${weight},${height},${albumin},${renal}`;
      const rate = day > 0 ? 400 : 0;
      const dosed = rows.at(-1)!.split(",").slice(6).join();
      rows.push(`${id},${24 * day},200,${rate},0,1,${day > 0 ? dosed : covariates}`);
      if (day === 0) amounts = [200, 0];
      for (let step = 1; step <= 480; step++) {
        const input = step <= 10 ? rate : 0;
        const slope = ([a = 0, b = 0]: number[]): number[] => {
          const exchange = q * (a / v1 - b / truth.V2);
          return [input - (cl * a) / v1 - exchange, exchange];
        };
        amounts = rungeKutta(amounts, slope, 0.05);
        if (![20, 60, 160, 280, 470].includes(step)) continue;
        const [proportional, additive] = [variances.PROP, variances.ADD].map(
          (v) => Math.sqrt(v) * random.normal(),
        );
        const dv = (amounts[0]! / v1) * Math.exp(proportional!) + additive!;
        rows.push(`${id},${24 * day + step / 20},0,0,${dv.toFixed(4)},0,${covariates}`);
      }
    }
  }
  const model = modelFrom(
    `$PROBLEM An aminoglycoside, by bolus and by infusion
$INPUT ID TIME AMT RATE DV EVID WT HT ALB CRCL
$DATA pk.csv IGNORE=@
$SUBROUTINE ADVAN3 TRANS4
$PK
AREA = 0.007184*WT**0.425*HT**0.725
IF (NEWIND.NE.2) CRCL0 = CRCL
IF (NEWIND.NE.2) AREA0 = AREA
RENAL = 1 + THETA(5)*(CRCL0 - 80) + THETA(6)*(CRCL - CRCL0)
CL = THETA(1)*RENAL*EXP(ETA(1))
V1 = THETA(2)*AREA0*(ALB/35)**THETA(7)
Q = THETA(3)*EXP(ETA(2))
V2 = THETA(4)
S1 = V1
$ERROR
Y = F*EXP(ERR(1))+ERR(2)
$THETA (0,3) ; CL
  (1,12) ; V1
  (0,1) ; Q
  (0,5) ; V2
  (-0.01,0.004,0.016) ; BASE
  (0,0.002) ; CHANGE
  (-0.1) ; ALBUMIN
$OMEGA 0.1 ; IIV_CL
  0.1 ; IIV_Q
$SIGMA 0.04 ; PROP
  0.1 ; ADD
$ESTIMATION METHOD=1 INTER
$COVARIANCE`,
    rows.join("\n"),
  );
  expectRecovery(model, { ...truth, ...variances }, 0.35);
});

it("recovers a circadian baseline with a drug effect, from data without their doses", () => {
  const truth = { LEVEL: 390, DAILY: 0.02, PEAK24: 4, TWICE: 0.012, PEAK12: 1.5, EFFECT: 0.02 };
  const omega = {
    IIV_LEVEL: 0.002,
    IIV_DAILY: 0.1,
    IIV_PEAK24: 2,
    IIV_TWICE: 0.1,
    IIV_PEAK12: 0.5,
    IIV_EFFECT: 5e-5,
  };
  const sigma = 4e-5;
  const random = createRandom(1, "QT interval");
  const rows = ["#ID,TIME,EVID,CONC,QT"];
  for (let id = 1; id <= 150; id++) {
    const eta = Object.values(omega).map((variance) => Math.sqrt(variance) * random.normal());
    const wave = (time: number, size: number, peak: number, period: number): number =>
      size * Math.cos((2 * Math.PI * (time - peak)) / period);
    for (let time = 0; time < 48; time += 2) {
      if (time === 24) rows.push(`${id},24,1,0,0`);
      const concentration = time > 24 ? Math.round(900 * Math.exp(-0.12 * (time - 24))) : 0;
      const rhythm =
        wave(time, truth.DAILY * Math.exp(eta[1]!), truth.PEAK24 + eta[2]!, 24) +
        wave(time, truth.TWICE * Math.exp(eta[3]!), truth.PEAK12 + eta[4]!, 12);
      const mean = truth.LEVEL * Math.exp(eta[0]!) * (1 + rhythm) + (truth.EFFECT + eta[5]!) * concentration;
      rows.push(
        `${id},${time},0,${concentration},${(mean * (1 + Math.sqrt(sigma) * random.normal())).toFixed(2)}`,
      );
    }
  }
  const model = modelFrom(
    `$PROBLEM The QT interval
$INPUT ID TIME EVID CONC QT=DV
$DATA qt.csv
  IGNORE = #
  IGNORE = (EVID == 1)
$PRED
PI = 3.14159265
DAY = THETA(2)*EXP(ETA(2))*COS(2*PI*(TIME - THETA(3) - ETA(3))/24)
HALF = THETA(4)*EXP(ETA(4))*COS(2*PI*(TIME - THETA(5) - ETA(5))/12)
IPRED = THETA(1)*EXP(ETA(1))*(1 + DAY + HALF) + (THETA(6) + ETA(6))*CONC
W = IPRED*SQRT(SIGMA(1,1))
IWRES = (QT - IPRED)/W
Y = IPRED + IPRED*EPS(1)
$THETA (0,370) ; LEVEL
  (0,0.03) ; DAILY
  (0,3) ; PEAK24
  (0,0.02) ; TWICE
  (0,1) ; PEAK12
  (0,0.01) ; EFFECT
$OMEGA 0.01 ; IIV_LEVEL
  0.2 ; IIV_DAILY
  1 ; IIV_PEAK24
  0.2 ; IIV_TWICE
  1 ; IIV_PEAK12
  0.0001 ; IIV_EFFECT
$SIGMA 0.0004 ; PROP
$ESTIMATION METHOD=1 INTER
$COVARIANCE`,
    rows.join("\n"),
  );
  expect(model.dataset.length).toBe(150 * 24);
  const fit = expectRecovery(model, { ...truth, ...omega, PROP: sigma }, 0.4);

  const [ipred, iwres] = tabulate(
    withInitialEstimates(model, fit.estimates),
    ["IPRED", "IWRES"].map(symbol),
    {
      etas: (individual) => fit.individuals[individual]!.etas,
    },
  );
  const [observed] = findColumn(model.dataset, "QT")!;
  expect(iwres![0]).toBeCloseTo((observed! / ipred![0]! - 1) / Math.sqrt(fit.estimates.PROP!), 9);
});
