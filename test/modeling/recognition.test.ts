import { describe, expect, it } from "vitest";
import { InputError } from "../../src/data/input-error.ts";
import { administrationOf } from "../../src/modeling/administration.ts";
import { addIivOnRuv } from "../../src/modeling/error-model.ts";
import { iivBlocks, iivEtas } from "../../src/modeling/etas.ts";
import { structuralFeatures } from "../../src/modeling/features.ts";
import { individualParameters, parametersWithIiv } from "../../src/modeling/individual-parameters.ts";
import { countIivParameters, countMixedParameters } from "../../src/modeling/parameter-classes.ts";
import {
  absorptionDelayParameter,
  absorptionParameters,
  bioavailabilityParameters,
  clearanceParameter,
  distributionParameters,
  eliminationParameters,
} from "../../src/modeling/roles.ts";
import { modelFrom } from "../support/models.ts";
import { build, styles } from "./styles.ts";

const pred = modelFrom(
  `$PROBLEM Decay\n$INPUT ID TIME DV\n$DATA d.csv\n$PRED\nCL = THETA(1)*EXP(ETA(1))\nV = THETA(2)\nW = THETA(3)
IPRED = 100/V*EXP(-CL/V*TIME)\nY = IPRED + W*EPS(1)\n$THETA 1 10 0.5\n$OMEGA 0.1\n$SIGMA 1 FIX\n$ESTIMATION METHOD=1`,
  "1,1,9\n1,2,8\n2,1,8\n2,2,7",
);

describe("structural features", () => {
  const plain = {
    absorption: "FO",
    elimination: "FO",
    lagTime: false,
    transits: { count: 0, depot: true },
    peripherals: 0,
  };
  it.each([
    ["mat", {}, "oral"],
    ["general", {}, "oral"],
    ["microConstants", { absorption: "INST", peripherals: 1 }, "iv"],
    ["steadyStateVolume", { peripherals: 1 }, "oral"],
    ["lagAndOccasions", { lagTime: true }, "oral"],
    ["modelledDuration", { absorption: "ZO" }, "oral"],
    ["transitChain", { transits: { count: 2, depot: false } }, "oral"],
    ["infusedAndOral", {}, "ivoral"],
  ] as const)("reads %s", (style, features, route) => {
    expect(structuralFeatures(styles[style])).toEqual({ ...plain, ...features });
    expect(administrationOf(styles[style])).toBe(route);
  });

  const chain = (rates: string) =>
    build({
      subroutines: "ADVAN5 | $MODEL COMP=(A,DEFDOSE) COMP=(B) COMP=(C) COMP=(D,DEFOBS)",
      pk: `R = THETA(1)*EXP(ETA(1)) | S = THETA(2)*EXP(ETA(2)) | ${rates} | K40 = THETA(3)*EXP(ETA(3))`,
      thetas: "(0,2) (0,2) (0,0.2)",
    });

  it("tells a depot from a transit whose rate merely starts at the same value", () => {
    expect(structuralFeatures(chain("K12 = R | K23 = R | K34 = S")).transits).toEqual({
      count: 2,
      depot: true,
    });
  });

  it("does not count a lag that is fixed at zero", () => {
    const model = build({
      pk: "CL = THETA(1)*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | KA = THETA(3)*EXP(ETA(3)) | ALAG1 = THETA(4)",
      thetas: "10 50 1 0 FIX",
    });
    expect(structuralFeatures(model).lagTime).toBe(false);
    expect(absorptionDelayParameter(model)).toBeUndefined();
  });

  it("says why a structure cannot be searched", () => {
    expect(() => structuralFeatures(pred)).toThrow(InputError);
    expect(() => structuralFeatures(pred)).toThrow("$PRED");
    expect(() => structuralFeatures(chain("K12 = R | K23 = S | K34 = R"))).toThrow("do not share one rate");
    expect(() => structuralFeatures(chain("K12 = R | K23 = R | K34 = S | K42 = S"))).toThrow("from D to B");
  });
});

describe("individual parameters", () => {
  it.each([
    ["mat", "CL MAT VC"],
    ["typicalValues", "CL KA V"],
    ["muReferenced", "CL MAT V"],
    ["general", "CLI TABS V1"],
    ["microConstants", "K K12 K21"],
    ["steadyStateVolume", "CL KA Q V VSS"],
    ["lagAndOccasions", "ALAG1 CL KA V"],
    ["transitChain", "CL MTT V"],
    ["logTransformed", "CL KA V"],
  ] as const)("of %s are %s", (style, names) => {
    expect(individualParameters(styles[style]).join(" ")).toBe(names);
  });

  it("are not typical values, logarithms or covariate effects", () => {
    const model = build({
      pk: `BASE = THETA(1) | EFFECT = 1 + THETA(4)*(WT - 70) | CL = BASE*EFFECT | LV = THETA(2) + ETA(1)
        V = EXP(LV) | TVKA = THETA(3) | KA = TVKA | S2 = V`,
      thetas: "10 4 1 0.01",
      omega: "0.1",
    });
    expect(individualParameters(model)).toEqual(["CL", "KA", "V"]);
    expect(parametersWithIiv(model)).toEqual(["V"]);
  });

  it("are found in $PRED", () => {
    expect(individualParameters(pred)).toEqual(["CL", "V"]);
    expect(clearanceParameter(pred)).toBe("CL");
    expect(countMixedParameters(pred)).toEqual({ random: 2, fixed: 2 });
  });

  it("have roles", () => {
    expect(clearanceParameter(styles.general)).toBe("CLI");
    expect(eliminationParameters(styles.microConstants)).toEqual(["K"]);
    expect(distributionParameters(styles.steadyStateVolume)).toEqual(["Q", "V", "VSS"]);
    expect(absorptionParameters(styles.modelledDuration)).toEqual(["D1"]);
    expect(absorptionParameters(styles.infusedAndOral)).toEqual(["F1", "KA"]);
    expect(bioavailabilityParameters(styles.infusedAndOral)).toEqual(["F1"]);
    expect(absorptionDelayParameter(styles.lagAndOccasions)).toBe("ALAG1");
    expect(absorptionDelayParameter(styles.transitChain)).toBe("MTT");
    expect(absorptionDelayParameter(styles.modelledDuration)).toBeUndefined();
  });
});

describe("etas and parameter classes", () => {
  const model = styles.lagAndOccasions;

  it("leaves out etas between occasions and on the residual error", () => {
    const varied = addIivOnRuv(model);
    expect(iivEtas(varied).map(({ parameter }) => parameter)).toEqual(["CL", "V", "KA"]);
    expect(iivBlocks(varied).map(({ length }) => length)).toEqual([2, 1]);
    expect(countIivParameters(model)).toEqual({ variances: 3, covariances: 1 });
  });

  it("counts a covariate's theta with its parameter, and the error's thetas as random once it has an eta", () => {
    expect(countMixedParameters(model)).toEqual({ random: 4 + 5, fixed: 3 });
    expect(countMixedParameters(addIivOnRuv(model))).toEqual({ random: 4 + 6 + 2, fixed: 1 });
  });

  it("ignores an eta that is fixed at zero", () => {
    expect(countMixedParameters(build({ omega: "0.1 0.2 0 FIX" }))).toEqual({ random: 4, fixed: 2 });
  });
});
