import { describe, expect, it } from "vitest";
import { findColumn } from "../../src/data/dataset.ts";
import { estimate } from "../../src/engine/estimate.ts";
import { estimatedParameters } from "../../src/model/parameters.ts";
import { iivsearch } from "../../workflows/iivsearch/tool.ts";
import type { LinearizeDetails } from "../../workflows/linearize/machine.ts";
import { linearize } from "../../workflows/linearize/tool.ts";
import { modelFrom } from "../support/models.ts";
import { checkTool, type Fitting, runTool } from "../support/run-tool.ts";
import { smallStudy, studyData, studyModel } from "../support/small-study.ts";

const replacing = (old: string, text: string) => smallStudy((stream) => stream.replace(old, text));

describe("linearize", () => {
  it.each([
    ["FOCE with interaction", smallStudy()],
    ["FOCE without it", replacing(" INTER", "")],
    ["FO", replacing("METHOD=COND INTER", "METHOD=0")],
    ["two epsilons", replacing("F*EPS(1)", "F*EPS(1) + EPS(2)\n$SIGMA 0.02")],
    ["an eta on the error", replacing("F*EPS(1)", "F*EPS(1)*EXP(ETA(3))\n$OMEGA 0.1")],
    ["a variance fixed at zero", replacing("0.1 ; IIV_CL", "0 FIX")],
    [
      "an individual without samples",
      modelFrom(studyModel, studyData.replace("\n2,0,", "\n99,0,100,0\n2,0,")),
    ],
  ])("has the input's objective with %s", async (_, model) => {
    const { details, selected } = await runTool(linearize, model, {});
    const { ofv, iofv } = details as LinearizeDetails;
    expect(ofv.linEvaluated).toBeCloseTo(ofv.base, 4);
    expect(ofv.linEstimated).toBeLessThan(ofv.base + 1e-4);
    expect(iofv.reduce((sum, { delta }) => sum + delta, 0)).toBeCloseTo(ofv.linEstimated - ofv.base, 6);
    expect(selected.model).toMatchObject({ name: "linbase", thetas: [], system: null });
  });

  it("tabulates the derivatives of the one-compartment formula", async () => {
    const { selected, results } = await runTool(linearize, smallStudy(), {});
    const fit = results.get("derivatives")!;
    if (fit.status !== "fitted") throw new Error(fit.reason);
    const at = (name: string) => findColumn(selected.model.dataset, name)![3]!;
    const { POP_CL, POP_V, POP_KA: ka } = fit.estimates;
    const predicted = (shift: number) => {
      const volume = POP_V! * Math.exp(at("OETA2"));
      const k = (POP_CL! * Math.exp(at("OETA1") + shift)) / volume;
      return ((100 * ka!) / (volume * (ka! - k))) * (Math.exp(-k * at("TIME")) - Math.exp(-ka! * at("TIME")));
    };
    const slope = (predicted(1e-5) - predicted(-1e-5)) / 2e-5;
    for (const name of ["OPRED", "D_EPS1"]) expect(at(name)).toBeCloseTo(predicted(0), 10);
    for (const name of ["D_ETA1", "D_EPSETA1_1"]) expect(at(name)).toBeCloseTo(slope, 8);
  });

  it("refuses a model whose Y can be a likelihood", () => {
    const model = smallStudy((text) =>
      text.replace("$THETA", "IF (TIME.GT.20) F_FLAG = 1\n$THETA").replace("INTER", "INTER LAPLACE"),
    );
    expect(() => checkTool(linearize, model, {})).toThrow("can be a likelihood");
    expect(() => checkTool(iivsearch, model, { linearize: true })).toThrow("can be a likelihood");
  });
});

describe("iivsearch with linearize", () => {
  const withoutVolumeEta = smallStudy((text) =>
    text.replace("*EXP(ETA(2))", "").replace("$OMEGA 0.1 ; IIV_V\n", ""),
  );
  const options = { linearize: true, "iiv-strategy": "add_diagonal" };

  it.each(["top_down_exhaustive", "bottom_up_stepwise", "simultaneous_stepwise"])(
    "finds by %s the eta that the input lacks, and fits only the winner as a real model",
    async (algorithm) => {
      const { selected, candidates } = await runTool(iivsearch, withoutVolumeEta, { ...options, algorithm });
      const real = candidates.filter(({ model }) => model.system).map(({ model }) => model.name);
      expect(real).toEqual(["derivatives", selected.model.name]);
      expect(selected.model.name).toMatch(/^delinearized[12]$/);
      expect(selected.model.description).toBe("[CL]+[V]");
      expect(estimatedParameters(selected.model)).toHaveLength(6);
      expect(estimate(smallStudy())).toMatchObject({ ofv: expect.closeTo(selected.result.ofv, 2) });
      const prospect = { model: withoutVolumeEta, isInput: true, etas: 1, parameters: 3 };
      const { least, most } = iivsearch.forecast!(
        iivsearch.options.parse({ ...options, algorithm }) as never,
        prospect,
      );
      expect(candidates.length).toBeGreaterThanOrEqual(least);
      expect(candidates.length).toBeLessThanOrEqual(most);
    },
  );

  it("ends when the winner fails strictness on the real model", async () => {
    const stalling: Fitting = (model, settings) => {
      const result = estimate(model, settings);
      return model.name.startsWith("delinearized") ? { ...result, termination: "max-evaluations" } : result;
    };
    await expect(runTool(iivsearch, withoutVolumeEta, options, stalling)).rejects.toThrow(
      "without linearize",
    );
  });
});
