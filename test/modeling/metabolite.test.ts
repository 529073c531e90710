import { describe, expect, it } from "vitest";
import { featuresInMfl } from "../../src/mfl/model-features.ts";
import type { Model } from "../../src/model/model.ts";
import { withInitialEstimates } from "../../src/model/parameters.ts";
import { setAbsorption } from "../../src/modeling/absorption.ts";
import { usualExponents } from "../../src/modeling/allometry.ts";
import { setElimination } from "../../src/modeling/elimination.ts";
import { setEstimatedTransits } from "../../src/modeling/estimated-transits.ts";
import { pkParameters } from "../../src/modeling/individual-parameters.ts";
import { addLagTime } from "../../src/modeling/lag-time.ts";
import { addMetabolite, setMetabolitePeripherals } from "../../src/modeling/metabolite.ts";
import { setPeripherals } from "../../src/modeling/peripherals.ts";
import { clearanceParameter } from "../../src/modeling/roles.ts";
import { setTransits } from "../../src/modeling/transits.ts";
import { area, courses, denseTimes, drugModel, finalAmount, oneSubject } from "../support/analytes.ts";
import { exported } from "../support/exported.ts";
import { readBack } from "../support/models.ts";

const times = [0.5, 1, 2, 4, 8];
const values = { POP_CLM: 2, POP_VM: 4, POP_FPRE: 0.3, POP_MDT: 0.4 };

const drugs: Record<string, (model: Model) => Model> = {
  "first order": (model) => model,
  "a lag and a peripheral": (model) => setPeripherals(addLagTime(model), 1),
  "transits without a depot": (model) => setTransits(model, 3, { depot: false }),
  "estimated transits": (model) => setEstimatedTransits(model),
  "zero order, then first": (model) => setAbsorption(model, "SEQ-ZO-FO"),
  "saturable elimination": (model) => setElimination(model, "MIX-FO-MM"),
};

describe.each(Object.entries(drugs))("a metabolite of a drug with %s", (_, change) => {
  const drugOn = (at: readonly number[]): Model =>
    withInitialEstimates(change(oneSubject(drugModel("oral"), at, 2)), values);
  const extend = (drug: Model, mode: "BASIC" | "PSC", count: number): Model =>
    withInitialEstimates(setMetabolitePeripherals(addMetabolite(drug, mode), count), values);

  it.each([
    ["BASIC", 0],
    ["PSC", 2],
  ] as const)("accounts for the dose and leaves the drug alone: %s, %i", (mode, count) => {
    const drug = drugOn(denseTimes);
    const model = extend(drug, mode, count);
    const [parent = [], metabolite = []] = courses(model, 2);
    const kept = mode === "PSC" ? 1 - values.POP_FPRE : 1;
    expect((finalAmount(model, /./) * kept + values.POP_CLM * area(metabolite)) / 90).toBeCloseTo(1, 4);
    for (const [at, value] of courses(drug, 2)[0]!.entries()) expect(parent[at]).toBeCloseTo(value, 3);
  });

  it("is exported and recognised", () => {
    const drug = drugOn(times);
    const model = extend(drug, "PSC", 1);
    exported(model);
    for (const each of [model, readBack(model)]) {
      expect(featuresInMfl(each)).toBe(`${featuresInMfl(drug)};METABOLITE(PSC);PERIPHERALS(1,MET)`);
      expect(pkParameters(each)).toEqual([...pkParameters(drug), "CLM", "FPRE", "QPM1", "VM", "VPM1"].sort());
      expect(clearanceParameter(each)).toBe("CL");
    }
  });
});

describe("a metabolite", () => {
  const iv = oneSubject(drugModel("iv"), times, 2);

  it("follows the two-exponential formula after a bolus", () => {
    const [k, km] = [0.2, 0.5];
    const [, predicted = []] = courses(withInitialEstimates(addMetabolite(iv, "BASIC"), values), 2);
    for (const [at, time] of times.entries())
      expect(predicted[at]).toBeCloseTo(
        ((90 * k) / (4 * (km - k))) * (Math.exp(-k * time) - Math.exp(-km * time)),
        10,
      );
  });

  it("gets a depot for its first pass, also behind a zero-order input", () => {
    expect(featuresInMfl(addMetabolite(iv, "PSC"))).toBe("ABSORPTION(FO);ELIMINATION(FO);METABOLITE(PSC)");
    expect(featuresInMfl(addMetabolite(setAbsorption(iv, "ZO"), "PSC"))).toMatch(
      /^ABSORPTION\(SEQ-ZO-FO\).*PSC/,
    );
  });

  it("counts its own peripherals, and loses them again", () => {
    const plain = addMetabolite(setPeripherals(iv, 1), "BASIC");
    const extended = setMetabolitePeripherals(plain, 1);
    expect(featuresInMfl(extended)).toMatch(/PERIPHERALS\(1\);METABOLITE\(BASIC\);PERIPHERALS\(1,MET\)$/);
    expect(exported(setMetabolitePeripherals(extended, 0))).toBe(exported(plain));
  });

  it("is scaled by allometry like the drug", () => {
    const exponents = usualExponents(setMetabolitePeripherals(addMetabolite(iv, "BASIC"), 1));
    expect(exponents.map(({ parameter, init }) => `${parameter} ${init}`).join()).toBe(
      "CL 0.75,CLM 0.75,QPM1 0.75,V 1,VM 1,VPM1 1",
    );
  });

  it("needs observations, and comes only once", () => {
    expect(() => addMetabolite(oneSubject(drugModel("iv"), times, 1), "BASIC")).toThrow(
      "no observations with DVID 2",
    );
    expect(() => addMetabolite(addMetabolite(iv, "BASIC"), "PSC")).toThrow("has a metabolite already");
  });
});
