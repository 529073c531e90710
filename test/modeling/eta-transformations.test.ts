import { describe, expect, it } from "vitest";
import { featuresInMfl } from "../../src/mfl/model-features.ts";
import { symbol } from "../../src/model/expression.ts";
import type { Model } from "../../src/model/model.ts";
import { randomVariables, withInitialEstimates } from "../../src/model/parameters.ts";
import { addAllometry } from "../../src/modeling/allometry.ts";
import { setElimination } from "../../src/modeling/elimination.ts";
import { type EtaTransformation, transformEtas } from "../../src/modeling/eta-transformations.ts";
import { iivEtas, iovEffects } from "../../src/modeling/etas.ts";
import { removeIiv } from "../../src/modeling/iiv.ts";
import { individualParameters } from "../../src/modeling/individual-parameters.ts";
import { addIov, removeIov } from "../../src/modeling/iov.ts";
import { countMixedParameters } from "../../src/modeling/parameter-classes.ts";
import { probe } from "../../src/modeling/probe.ts";
import { setTransits } from "../../src/modeling/transits.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { readBack } from "../support/models.ts";
import { build, initials, ofv, parameterCount, styles } from "./styles.ts";

const { mat } = styles;

function effect(kind: EtaTransformation, shape: number, eta: number): number {
  const model = withInitialEstimates(transformEtas(mat, kind, ["CL"]), { lambda1: shape, df1: shape });
  const etas = new Map([[randomVariables(model.omega)[0]!, eta]]);
  return Math.log(probe(model, { etas })(symbol("CL")) / 10);
}

it("gives the values of the three distributions", () => {
  expect(effect("box-cox", 2, Math.log(3))).toBeCloseTo(4, 12);
  expect(effect("john-draper", 2, 2)).toBeCloseTo(4, 12);
  expect(effect("john-draper", 0.5, -3)).toBeCloseTo(-2, 12);
  // The 97.5% and 5% points of the normal distribution, and of Student's with 10 degrees of freedom.
  expect(effect("t", 10, 1.959964)).toBeCloseTo(2.228139, 3);
  expect(effect("t", 10, -1.644854)).toBeCloseTo(-1.812461, 3);
});

it("is the normal model at the neutral shape", () => {
  const at = (kind: EtaTransformation, shape: object): Model =>
    withInitialEstimates(transformEtas(mat, kind, ["CL"]), { ...shape });
  expect(ofv(at("john-draper", { lambda1: 1 }))).toBeCloseTo(ofv(mat), 6);
  expect(ofv(at("box-cox", { lambda1: 1e-7 }))).toBeCloseTo(ofv(mat), 4);
});

const ownNames = build({
  pk: "BASE = THETA(1) | CL = BASE*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | KA = THETA(3)*EXP(ETA(3)) | S2 = V",
});

describe.each(["box-cox", "john-draper", "t"] as const)("%s", (kind) => {
  it.each(Object.entries({ ...styles, ownNames }))(
    "leaves %s recognisable, and goes with its eta",
    (_, start) => {
      const model = transformEtas(start, kind);
      const etas = iivEtas(start).map(({ eta }) => eta);
      expect(iivEtas(model)).toEqual(iivEtas(start));
      expect(individualParameters(model)).toEqual(individualParameters(start));
      expect(featuresInMfl(model)).toBe(featuresInMfl(start));
      expect(countMixedParameters(model).random).toBe(countMixedParameters(start).random + etas.length);
      expect(ofv(readBack(model))).toBeCloseTo(ofv(model), 5);
      expect(removeIiv(model, etas).thetas).toEqual(removeIiv(start, etas).thetas);
    },
  );

  it("lives through later steps", () => {
    const later = (model: Model): Model =>
      addAllometry(setTransits(setElimination(model, "MM"), 2, { depot: false }), {
        variable: "WT",
        reference: 70,
      });
    const model = later(transformEtas(mat, kind));
    expect(ofv(model)).toBeCloseTo(ofv(transformEtas(later(mat), kind)), 5);
    const varying = addIov(model, "OCC", [["CLMM"]]);
    expect(iovEffects(varying).map(({ parameter }) => parameter)).toEqual(["CLMM"]);
    expect(individualParameters(varying)).toEqual(individualParameters(model));
    expect(ofv(removeIov(varying, ["CLMM"]))).toBeCloseTo(ofv(model), 6);
    expect(parameterCount(removeIiv(model, ["VC"]))).toBe(parameterCount(model) - 2);
  });
});

it("numbers the shapes, and transforms an eta once", () => {
  const model = transformEtas(transformEtas(mat, "box-cox", ["CL"]), "t");
  expect(initials(model)).toMatchObject({ lambda1: 0.01, df1: 80, df2: 80 });
  expect(() => transformEtas(model, "john-draper", ["CL"])).toThrow("transformed already");
});

it("exports no MU reference for an eta that is no longer added to it", () => {
  const { controlStream } = printModel(transformEtas(styles.muReferenced, "box-cox", ["CL"]), {
    dataFile: "pk.csv",
  });
  expect(controlStream).not.toContain("MU_1");
  expect(controlStream).toContain("MU_2 + ETA(2)");
});
