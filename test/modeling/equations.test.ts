import { describe, expect, it } from "vitest";
import { symbol } from "../../src/model/expression.ts";
import type { Model } from "../../src/model/model.ts";
import { setAbsorption } from "../../src/modeling/absorption.ts";
import { addAllometry, usualExponents } from "../../src/modeling/allometry.ts";
import { addCovariateEffect } from "../../src/modeling/covariate-effects.ts";
import { liveCode } from "../../src/modeling/dataflow.ts";
import { setElimination } from "../../src/modeling/elimination.ts";
import { setCombinedError } from "../../src/modeling/error-model.ts";
import { iivEtas } from "../../src/modeling/etas.ts";
import { structuralFeatures } from "../../src/modeling/features.ts";
import { addIiv, addPkIiv, removeIiv } from "../../src/modeling/iiv.ts";
import { individualParameters } from "../../src/modeling/individual-parameters.ts";
import { addIov } from "../../src/modeling/iov.ts";
import { addLagTime } from "../../src/modeling/lag-time.ts";
import { freeName } from "../../src/modeling/names.ts";
import { countMixedParameters } from "../../src/modeling/parameter-classes.ts";
import { setPeripherals } from "../../src/modeling/peripherals.ts";
import { typicalValue } from "../../src/modeling/probe.ts";
import { structureOf } from "../../src/modeling/structure.ts";
import { setTransits } from "../../src/modeling/transits.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { valuesOf } from "../support/exported.ts";
import { readBack } from "../support/models.ts";
import { build, equivalent, initials, ofv, type Parts, styles } from "./styles.ts";

const pk = "CL = THETA(1)*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | KA = THETA(3)*EXP(ETA(3)) | S2 = V";
const oral = "DADT(1) = -KA*A(1) | DADT(2) = KA*A(1)";
const ode = (des: string, parts: Parts = {}, more = ""): Model =>
  build({
    subroutines: `ADVAN13 TOL=9 | $MODEL COMP=(GUT,DEFDOSE) COMP=(BLOOD,DEFOBS) ${more}`,
    pk,
    des,
    thetas: "(0,10) (0,50) (0,1.25) (0,0.5)",
    ...parts,
  });
const text = (model: Model): string => printModel(model, { dataFile: "d.csv" }).controlStream;

describe("equations as flows", () => {
  it.each([
    ["FO", 0, ode(`KE = CL/V | ${oral} - KE*A(2)`)],
    ["FO", 0, ode("DADT(1) = -2*KA*A(1) | DADT(2) = -1*CL/V*A(2) + A(1)*KA*2")],
    ["MM", 0, ode(`${oral} - CL*A(2)/(V*THETA(4) + A(2))`)],
    ["MIX-FO-MM", 0, ode(`C = A(2)/V | ${oral} - (CL + 3/(THETA(4) + C))*C`)],
    ["FO", 0, ode(`${oral} - CL/V*(1 + EXP(-THETA(4)*T))*A(2)`)],
    [
      "FO",
      1,
      ode(
        `${oral} - CL/V*A(2) - Q*(A(2)/V - A(3)/20) | DADT(3) = K23*A(2) - Q/20*A(3)`,
        { pk: `${pk} | Q = THETA(4) | K23 = Q/V` },
        "COMP=(TISSUE)",
      ),
    ],
    [
      "FO",
      0,
      ode(
        `${oral} - CL/V*A(2) | DADT(3) = THETA(4)*(A(2)/V - A(3))`,
        { error: "Y = (F + A(3))*EXP(EPS(1))" },
        "COMP=(EFFECT)",
      ),
    ],
  ])("%#: %s elimination and %i peripherals, with the same objective", (elimination, peripherals, model) => {
    expect(structuralFeatures(model)).toMatchObject({ absorption: "FO", elimination, peripherals });
    const rewritten = { ...model, system: structureOf(model).system };
    expect(ofv(rewritten)).toBeCloseTo(ofv(model), 5);
    const changed = setPeripherals(setTransits(model, 1), peripherals + 1);
    expect(ofv(readBack(changed))).toBeCloseTo(ofv(changed), 5);
  });

  it("exports a linear candidate without $DES, and a saturable one with it", () => {
    expect(text(setPeripherals(equivalent.equations, 1))).toMatch(/ADVAN4(?!.*DADT)/s);
    expect(text(setPeripherals(styles.saturable, 0))).toMatch(/ADVAN6.*DADT\(2\)/s);
  });

  it.each([
    [ode(`${oral} - CL*(A(2)/V)**THETA(4)`), /equation of BLOOD is not a sum/],
    [ode(`${oral} - CL/V*A(2) + THETA(4)`), /equation of BLOOD is not a sum/],
    [
      ode("R = KA*A(1)/(1 + THETA(4)*A(1)) | DADT(1) = -R | DADT(2) = R - CL/V*A(2)"),
      /GUT to BLOOD is not first-order/,
    ],
    [
      ode("R = KA*T**THETA(4)*A(1) | DADT(1) = -R | DADT(2) = R - CL/V*A(2)"),
      /GUT to BLOOD is not first-order/,
    ],
  ])("%#: says why a structure is not searched", (model, reason) => {
    expect(() => structuralFeatures(model)).toThrow(reason);
  });

  it.each<[string, (model: Model) => Model]>([
    ["a peripheral", (model) => setPeripherals(model, 1)],
    ["zero-order input", (model) => setAbsorption(model, "ZO")],
    ["Weibull input", (model) => setAbsorption(model, "WEIBULL")],
    ["transits", (model) => setTransits(model, 3)],
    ["a lag", addLagTime],
    ["saturation", (model) => setElimination(model, "MM")],
  ])("keeps a concentration of $DES in the table after %s", (_, change) => {
    const des = "CP = A(2)/V | RIN = KA*A(1) | DADT(1) = -RIN | DADT(2) = RIN - CL*CP";
    const error = "IPRED = F | Y = F + F*EPS(1)";
    const changed = readBack(change(ode(des, { error, table: "ID CP IPRED" })));
    expect(text(changed)).toMatch(/\$TABLE ID CP IPRED/);
    const predictions = valuesOf(changed, "IPRED");
    expect(Math.max(...predictions)).toBeGreaterThan(0.1);
    for (const [record, value] of valuesOf(changed, "CP").entries())
      expect(value).toBeCloseTo(predictions[record]!, 9);
  });

  it("does not remove a compartment that drives another", () => {
    const model = ode(`${oral} - CL/V*A(2) | DADT(3) = THETA(4)*A(1)`, {}, "COMP=(EXPOSURE)");
    expect(() => setAbsorption(model, "ZO")).toThrow(/GUT drives another part/);
  });

  it("scales the capacity and the volume by size, but not KM", () => {
    expect(Object.fromEntries(usualExponents(styles.saturable).map((e) => [e.parameter, e.init]))).toEqual({
      VM: 0.75,
      V: 1,
      K23: -0.25,
      K32: -0.25,
    });
  });
});

describe("other steps on any equations", () => {
  const model = ode(
    `GAM = THETA(4) | CP = A(2)/V | CLT = CL*(1 + THETA(5)*T) | ${oral} - CLT*(CP + 1E-6)**GAM`,
    {
      thetas: "(0,10) (0,50) (0,1.25) (0,1.1) (0,0.01)",
    },
  );

  it("finds the parameters, and the thetas that only $DES reads", () => {
    expect(individualParameters(model)).toEqual(["CL", "GAM", "KA", "V"]);
    expect(liveCode(model).theta.size).toBe(5);
    expect(countMixedParameters(model)).toEqual({ random: 6, fixed: 3 });
    expect(freeName(model, "CP")).toBe("CP1");
  });

  it.each([
    ["an eta", (start: Model) => addIiv(start, "GAM", { init: 1e-10 })],
    ["IOV", (start: Model) => addIov(start, "OCC", [["CL"]])],
    ["an error model", (start: Model) => setCombinedError(start, { additive: 1e-12 })],
    ["allometry", (start: Model) => addAllometry(start, { variable: "WT", reference: 70 })],
    ["no eta", (start: Model) => removeIiv(start, ["KA"])],
    [
      "a covariate",
      (start: Model) =>
        addCovariateEffect(start, { parameter: "GAM", covariate: "WT", form: "POW", operator: "*" }),
    ],
  ])("keeps the equations through %s", (_, change) => {
    const changed = change(model);
    expect(changed.thetas.slice(0, 5).map(({ name }) => name)).toEqual(model.thetas.map(({ name }) => name));
    expect(initials(changed)).not.toEqual(initials(model));
    expect(/\$DES[^$]*/.exec(text(changed))?.[0]).not.toMatch(/\bETA\(/);
    expect(ofv(readBack(changed))).toBeCloseTo(ofv(changed), 4);
  });

  it("changes nothing by an eta without variance", () => {
    expect(ofv(addIiv(model, "GAM", { init: 1e-12 }))).toBeCloseTo(ofv(model), 4);
  });
});

describe("mixtures, priors and loops", () => {
  it("keeps the share of a mixture, which counts with the individuals", () => {
    const model = build({
      pk: `${pk} | IF (MIXNUM.EQ.2) CL = CL*THETA(5) | $MIX | NSPOP = 2 | P(1) = THETA(4) | P(2) = 1 - THETA(4)`,
      thetas: "(0,10) (0,50) (0,1.25) (0,0.3,1) (0,2)",
    });
    const changed = setCombinedError(removeIiv(setAbsorption(model, "INST"), ["V"]));
    expect(changed.thetas.map(({ init }) => init)).toEqual([10, 50, 0.3, 2]);
    expect(countMixedParameters(changed)).toEqual({ random: 4, fixed: 3 });
    expect(ofv(readBack(changed))).toBeCloseTo(ofv(changed), 5);
  });

  it("never drops a prior, since the OFV would no longer compare", () => {
    const start = equivalent.mat;
    const thetas = {
      thetas: ["POP_CL", "POP_VC", "POP_MAT"],
      means: [9, 45, 1],
      covariance: [4, 0, 25, 0, 0, 1],
    };
    const blocks = [{ variables: start.omega[0]!.variables, mode: [0.1], degreesOfFreedom: 5 }];
    const model: Model = { ...start, prior: { thetas, blocks, otherOptions: [] } };
    expect(() => setAbsorption(model, "INST")).toThrow(/prior on POP_MAT/);
    expect(iivEtas(model).map(({ fixed }) => fixed)).toEqual([true, false, false]);
    const renamed = setTransits(model, 3, { depot: false });
    expect(renamed.prior?.thetas?.thetas).toEqual(["POP_CL", "POP_VC", "POP_MDT"]);
    expect(ofv(renamed) - ofv({ ...renamed, prior: undefined })).toBeCloseTo(ofv(model) - ofv(start), 6);
  });

  it("runs a loop, and keeps it, a model time and the EXITs that still mean something", () => {
    const model = build({
      pk: `I = 0 | SUM = 0 | DO WHILE (I.LT.4) | SUM = SUM + THETA(1)/4 | I = I + 1 | ENDDO
        TCH = THETA(4) | MTIME(1) = TCH | CL = SUM*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | KA = THETA(3)*EXP(ETA(3))
        F1 = 1 - MPAST(1)/2 | S2 = V | IF (KA.GT.100) EXIT 1 10 | IF (V.GT.9000) EXIT 1 20`,
      thetas: "(0,10) (0,50) (0,1.25) (0,20)",
    });
    expect(typicalValue(model, symbol("CL"))).toBe(10);
    expect(iivEtas(addPkIiv(model)).map(({ parameter }) => parameter)).toContain("TCH");
    const changed = setAbsorption(model, "INST");
    expect(changed.thetas.map(({ init }) => init)).toEqual([10, 50, 20]);
    expect(text(changed)).toMatch(/DO WHILE.*I = I \+ 1.*MTIME\(1\).*EXIT 1 20/s);
    expect(text(changed)).not.toMatch(/EXIT 1 10/);
  });
});
