import { describe, expect, it } from "vitest";
import { metaboliteStudies } from "../../bench/recovery/model-types/metabolite.ts";
import { tmddStudies } from "../../bench/recovery/model-types/tmdd.ts";
import { findColumn, setColumn } from "../../src/data/dataset.ts";
import { estimate } from "../../src/engine/estimate.ts";
import { featuresInMfl } from "../../src/mfl/model-features.ts";
import type { Model } from "../../src/model/model.ts";
import { withInitialEstimates } from "../../src/model/parameters.ts";
import { setAbsorption } from "../../src/modeling/absorption.ts";
import { restrictObservations } from "../../src/modeling/dependent-variables.ts";
import { setElimination } from "../../src/modeling/elimination.ts";
import { addLagTime } from "../../src/modeling/lag-time.ts";
import { addMetabolite } from "../../src/modeling/metabolite.ts";
import { setPeripherals } from "../../src/modeling/peripherals.ts";
import { setTransits } from "../../src/modeling/transits.ts";
import { startMetabolite } from "../../src/search/metabolite-starts.ts";
import { qssGrid } from "../../src/search/tmdd-starts.ts";
import { variantsFor } from "../../workflows/structsearch/tmdd/candidates.ts";
import { structsearch } from "../../workflows/structsearch/tool.ts";
import { drugModel, oneSubject } from "../support/analytes.ts";
import { modelFrom } from "../support/models.ts";
import { checkTool, runTool, script, scriptedFit } from "../support/run-tool.ts";

const drugOf = (route: "iv" | "oral", csv: string, starts: Record<string, number>): Model =>
  withInitialEstimates(restrictObservations(modelFrom(drugModel(route), csv), [1]), starts);
const initsOf = ({ thetas }: Model) => Object.fromEntries(thetas.map(({ name, init }) => [name, init]));

function scaled(model: Model, column: string, factor: (record: number) => number): Model {
  const values = findColumn(model.dataset, column)!.map((value, at) => value * factor(at));
  return { ...model, dataset: setColumn(model.dataset, column, values) };
}

describe("structsearch for a metabolite", () => {
  const type = "drug_metabolite";
  const drug = drugOf("oral", metaboliteStudies[0]!.simulate(15, 1).csv, { POP_CL: 8, POP_V: 60 });

  it("finds the first pass and the peripheral of a simulated study", async () => {
    const { selected, descriptions } = await runTool(structsearch, drug, { type });
    expect(descriptions).toEqual(
      [0, 1].flatMap((count) =>
        ["PSC", "BASIC"].map((mode) => `METABOLITE_${mode};PERIPHERALS(${count}, METABOLITE)`),
      ),
    );
    expect(featuresInMfl(selected.model)).toMatch(/METABOLITE\(PSC\);PERIPHERALS\(1,MET\)$/);
    const truth = { POP_FPRE: 0.25, POP_CLM: 150, POP_VM: 400, POP_QPM1: 120, POP_VPM1: 1500 };
    expect(estimate(withInitialEstimates(selected.model, truth))).toMatchObject({
      ofv: expect.closeTo(selected.result.ofv, 2),
    });
  });

  it.each([1e-6, 1e4])("starts alike when the metabolite's level is %d times as high", (factor) => {
    const dvids = findColumn(drug.dataset, "DVID")!;
    const start = (model: Model) => initsOf(startMetabolite(addMetabolite(model, "PSC"), undefined));
    const [plain, other] = [start(drug), start(scaled(drug, "DV", (at) => (dvids[at] === 2 ? factor : 1)))];
    for (const name of ["POP_CLM", "POP_VM"])
      expect((other[name]! * factor) / plain[name]!).toBeCloseTo(1, 2);
    expect(plain.POP_CLM! / 150).toBeCloseTo(1, 0);
  });

  it("has the basic model for its reference, and the input if that has a metabolite", async () => {
    const tied = await runTool(structsearch, drug, { type, "search-space": "METABOLITE(*)" }, script({}));
    expect(tied.rankings[0]!.models.map(({ name }) => name)).toEqual([
      "structsearch_run2",
      "structsearch_run1",
    ]);
    const again = await runTool(structsearch, tied.selected.model, { type }, script({}));
    expect(again.descriptions).toEqual(["METABOLITE_BASIC;PERIPHERALS(1, METABOLITE)"]);
    expect(again.selected.model.name).toBe("input");
  });

  it("refuses a space that does not suit the model", () => {
    const check = (model: Model, space: string) => () =>
      checkTool(structsearch, model, { type, "search-space": space });
    expect(check(drug, "PERIPHERALS(0..1,MET)")).toThrow("has no metabolite");
    expect(check(drug, "METABOLITE(BASIC);PERIPHERALS(1)")).toThrow("PERIPHERALS");
    expect(check(addMetabolite(drug, "BASIC"), "METABOLITE(PSC)")).toThrow("has a metabolite already");
  });
});

describe("structsearch for TMDD", () => {
  const type = "tmdd";
  const few = setElimination(oneSubject(drugModel("iv"), [1, 2, 4, 8], 3), "MIX-FO-MM");
  const numbered = (stem: string, count: number) =>
    Array.from({ length: count }, (_, at) => `${stem}${at + 1}`);
  const tried = async (options: object, model = few, answers = {}) =>
    runTool(structsearch, model, { type, ...options }, script(answers));

  it("tries the types in order", async () => {
    const { descriptions } = await tried({});
    expect(descriptions.filter((each) => !each.startsWith("QSS"))).toEqual([
      ...numbered("FULL", 4),
      ...["CR", "IB", "CR+IB"].flatMap((stem) => numbered(stem, 2)),
      ...["WAGNER", "MMAPP"],
    ]);
  });

  it("tries only the types that predict all that is observed", () => {
    expect(variantsFor({ drug: 1, complex: 2 })).toEqual(["FULL", "CR", "IB", "CRIB", "WAGNER"]);
    expect(variantsFor({ drug: 1, target: 2 })).toEqual(["FULL", "IB", "MMAPP"]);
    expect(variantsFor({ drug: 1, target: 2, complex: 3 })).toEqual(["FULL", "IB"]);
  });

  it("goes on with one peripheral fewer where that is better, from the best QSS estimates", async () => {
    const ofv = ({ description }: Model) =>
      description === "WAGNER" ? 901 : /^QSS(9|1\d)$/.test(description) ? 900 : 1000;
    const fit = (model: Model) => scriptedFit(model, ofv(model));
    const { candidate, selected } = await runTool(structsearch, setPeripherals(few, 1), { type }, fit);
    const [qss, full] = [
      initsOf(candidate(candidate("FULL2").parent!).model),
      initsOf(candidate("FULL2").model),
    ];
    expect(full).not.toHaveProperty("POP_QP1");
    expect(full.POP_R_0).toBe(qss.POP_R_0);
    expect((full.POP_KOFF! + full.POP_KINT!) / full.POP_KON! / qss.POP_KDC!).toBeCloseTo(1, 6);
    expect(selected.model.description).toBe("WAGNER");
  });

  it.each([
    addLagTime,
    (model: Model) => setAbsorption(model, "ZO"),
    (model: Model) => setTransits(model, 3, { depot: false }),
  ])("tries its best model without a delay of absorption (%#)", async (delay) => {
    const drug = delay(oneSubject(drugModel("oral"), [1, 2, 4, 8], 1));
    const { selected } = await tried({}, drug, { FULL3: 900, "FULL3;ABSORPTION(FO)": 899 });
    expect(featuresInMfl(selected.model)).toBe("ABSORPTION(FO);ELIMINATION(FO)");
    expect(initsOf(selected.model)).toHaveProperty("POP_KOFF");
  });

  it("lays out its starts alike in any units", () => {
    const other = withInitialEstimates(
      scaled(
        scaled(few, "TIME", () => 24),
        "DV",
        () => 0.001,
      ),
      {
        POP_CL: (0.6 * 1000) / 24,
        POP_V: 3000,
        POP_CLMM: (initsOf(few).POP_CLMM! * 1000) / 24,
        POP_KM: initsOf(few).POP_KM! / 1000,
      },
    );
    const factors = { R_0: 0.001, KDC: 0.001, KDEG: 1 / 24, KINT: 1 / 24 };
    for (const [at, start] of qssGrid(other).entries())
      for (const [name, factor] of Object.entries(factors))
        expect(start[name] / qssGrid(few)[at]![name] / factor).toBeCloseTo(1, 6);
  });

  it("finds the target of a simulated study from a linear model", async () => {
    const linear = drugOf("iv", tmddStudies[0]!.simulate(8, 1).csv, { POP_CL: 0.02 });
    const drug = withInitialEstimates(setPeripherals(linear, 1), { POP_VP1: 1 });
    const fit = (model: Model) =>
      /^(QSS[1-8]|MMAPP)$/.test(model.description) ? estimate(model) : script({ [model.name]: 1e6 })(model);
    const { selected } = await runTool(structsearch, drug, { type, "dv-types": "drug=1,target_tot=2" }, fit);
    expect(selected.model.description).toMatch(/^QSS/);
    for (const [name, truth] of Object.entries({ POP_R_0: 3, POP_KDC: 1.5, POP_KDEG: 0.08, POP_KINT: 0.015 }))
      expect(Math.abs(Math.log(selected.result.estimates[name]! / truth)), name).toBeLessThan(0.3);
  });

  it.each([
    ["drug=1,traget=2", "Did you mean target?"],
    ["drug=1,target=1", "DVID 1 is given twice"],
    ["target=1,drug=2", "DVID 1 must be drug or drug_tot"],
    ["drug=1,target", "target needs a DVID"],
    ["drug=1,target=4", "no observations with DVID 4"],
  ])("refuses dv-types %s", (given, message) => {
    expect(() => checkTool(structsearch, few, { type, "dv-types": given })).toThrow(message);
  });
});
