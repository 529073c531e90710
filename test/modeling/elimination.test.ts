import { describe, expect, it } from "vitest";
import { featuresInMfl, symbolsOf } from "../../src/mfl/model-features.ts";
import type { Model } from "../../src/model/model.ts";
import { withInitialEstimates } from "../../src/model/parameters.ts";
import { addAllometry, usualExponents } from "../../src/modeling/allometry.ts";
import { setElimination } from "../../src/modeling/elimination.ts";
import { iivEtas, iovEffects } from "../../src/modeling/etas.ts";
import { structuralFeatures } from "../../src/modeling/features.ts";
import { addPkIiv } from "../../src/modeling/iiv.ts";
import { addIov } from "../../src/modeling/iov.ts";
import { setPeripherals } from "../../src/modeling/peripherals.ts";
import { clearanceParameter } from "../../src/modeling/roles.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { readBack } from "../support/models.ts";
import { build, equivalent, initials, ofv, parameterCount, styles } from "./styles.ts";

const { mat, saturable } = styles;
const extra = { FO: 0, ZO: 0, MM: 1, "MIX-FO-MM": 2 };
const kinds = Object.keys(extra) as (keyof typeof extra)[];
const kindOf = (model: Model): keyof typeof extra => structuralFeatures(model).elimination;

const written = (loss: string, parts: Parameters<typeof build>[0] = {}): Model =>
  build({
    subroutines: "ADVAN13 TOL=9 | $MODEL COMP=(GUT,DEFDOSE) COMP=(BLOOD,DEFOBS)",
    pk: "X = THETA(1)*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | KA = THETA(3)*EXP(-ETA(3)) | S2 = V",
    des: `C = A(2)/V | DADT(1) = -KA*A(1) | DADT(2) = KA*A(1) - (${loss})`,
    ...parts,
  });

const others = {
  unnamedKm: written("X*C/(THETA(4) + C)", { thetas: "(0,20) (0,50) (0,1.25) (0,2)" }),
  advan10: build({
    subroutines: "ADVAN10 TOL=9",
    pk: "VM = THETA(1)*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | KM = THETA(3) | S1 = V",
    thetas: "(0,20) (0,50) (0,100)",
    omega: "0.1 0.2",
  }),
};

describe.each(Object.entries({ ...styles, ...others }))("%s", (_, start) => {
  it.each(kinds)("goes from %s to every other elimination, and reads back", (from) => {
    const first = setElimination(start, from);
    for (const to of kinds) {
      const model = setElimination(first, to);
      expect(structuralFeatures(model)).toEqual({ ...structuralFeatures(start), elimination: to });
      expect(parameterCount(model) - extra[to]).toBe(parameterCount(start) - extra[kindOf(start)]);
      expect(iivEtas(model).map(({ parameter }) => parameter)).toContain(clearanceParameter(model));
      const read = readBack(model);
      expect(kindOf(read)).toBe(to);
      if (from === "MM") expect(ofv(read)).toBeCloseTo(ofv(model), 4);
    }
  });
});

it.each(Object.entries(equivalent))("gives %s the equations written out", (_, model) => {
  // The observations run from 0.2 to 2.1.
  expect(ofv(setElimination(model, "MM"))).toBeCloseTo(ofv(written("X*1.05*C/(1.05 + C)")), 2);
  expect(ofv(setElimination(model, "MIX-FO-MM"))).toBeCloseTo(ofv(written("X*C + 5*1.05*C/(1.05 + C)")), 2);
});

it.each(kinds)("returns from %s to the same linear model, without $DES", (kind) => {
  const back = setElimination(setElimination(mat, kind), "FO");
  expect(ofv(back)).toBeCloseTo(ofv(mat), 5);
  expect(Object.keys(initials(back))).toEqual(Object.keys(initials(mat)));
  expect(printModel(back, { dataFile: "pk.csv" }).controlStream).toContain("ADVAN2");
});

it("starts from the clearance and the observations", () => {
  expect(initials(setElimination(mat, "MM"))).toMatchObject({ POP_CLMM: 10, IIV_CLMM: 0.1, POP_KM: 1.05 });
  expect(initials(setElimination(styles.logTransformed, "MM")).POP_KM).toBeCloseTo(1.05, 6);
  const zeroOrder = setElimination(mat, "ZO");
  expect(zeroOrder.thetas.at(-1)).toEqual({ name: "POP_KM", init: 0.002, fixed: true });
  expect(initials(setPeripherals(zeroOrder, 1)).POP_QP1).toBeCloseTo(10, 6);
  expect(addPkIiv(zeroOrder)).toBe(zeroOrder);
});

it("gives KM the unit of DV", () => {
  const pk =
    "CL = THETA(1)*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | KA = THETA(3)*EXP(-ETA(3)) | S2 = V/1000";
  const model = setElimination(build({ pk, thetas: "(0,10000) (0,50000) (0,1.25)" }), "MM");
  expect(ofv(model)).toBeCloseTo(ofv(setElimination(mat, "MM")), 2);
});

it("turns VM into the clearance of a trace", () => {
  const linear = setElimination(saturable, "FO");
  expect(clearanceParameter(linear)).toBe("CL");
  expect(ofv(linear)).toBeCloseTo(ofv(withInitialEstimates(saturable, { THETA_1: 1e9, THETA_4: 1e8 })), 3);
});

it("takes a KM that is fixed within the observed range for Michaelis-Menten", () => {
  const fixedAt = (km: number): Model => written("X*C/(THETA(4) + C)", { thetas: `5 50 1 (${km} FIX)` });
  expect([1, 0.01].map((km) => kindOf(fixedAt(km)))).toEqual(["MM", "ZO"]);
});

it("scales clearances and never KM, in either order, and carries IOV along", () => {
  const scaled = (model: Model): Model => addAllometry(model, { variable: "WT", reference: 70 });
  const exponents = (model: Model): string[] => usualExponents(model).map((e) => `${e.parameter} ${e.init}`);
  expect(exponents(setElimination(mat, "MIX-FO-MM"))).toEqual(["CL 0.75", "CLMM 0.75", "VC 1"]);
  expect(exponents(setElimination(styles.microConstants, "MIX-FO-MM")).join()).toBe(
    "K -0.25,K12 -0.25,K21 -0.25,KEMM -0.25",
  );
  const model = setElimination(addIov(scaled(mat), "OCC", [["CL"]]), "MM");
  expect(ofv(model)).toBeCloseTo(ofv(addIov(scaled(setElimination(mat, "MM")), "OCC", [["CLMM"]])), 5);
  expect(featuresInMfl(model)).toBe(
    "ABSORPTION(FO);ELIMINATION(MM);COVARIATE(CLMM,WT,POW);COVARIATE(VC,WT,POW)",
  );
  expect(iovEffects(model).map(({ parameter }) => parameter)).toEqual(["CLMM"]);
  expect(symbolsOf(model).parameters.ELIMINATION).toEqual(["CLMM", "KM"]);
});
