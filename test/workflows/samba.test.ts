import { describe, expect, it } from "vitest";
import { findColumn } from "../../src/data/dataset.ts";
import { createRandom } from "../../src/engine/random.ts";
import { performFit } from "../../src/fitting/perform-fit.ts";
import type { Fit } from "../../src/model/fit-result.ts";
import { eventsOf, type Model } from "../../src/model/model.ts";
import { covsearch } from "../../workflows/covsearch/tool.ts";
import { covariateStudy, effectsIn } from "../support/covariate-study.ts";
import { checkTool, type Fitting, runTool, script } from "../support/run-tool.ts";

const study = covariateStudy();
const samba = { algorithm: "samba" };

type Covariates = Record<"WT" | "AGE" | "SEX" | "RACE", number>;

/** Scripted fits whose draws of the clearance's eta follow `mean`. */
function drawing(
  mean: (covariates: Covariates) => number,
  answers: Parameters<typeof script>[0] = {},
): Fitting {
  return (model: Model, settings) => {
    const random = createRandom(1, "draws");
    const etaDraws = eventsOf(model).individuals.map(({ start }) => {
      const [WT, AGE, SEX, RACE] = ["WT", "AGE", "SEX", "RACE"].map(
        (name) => findColumn(model.dataset, name)![start]!,
      );
      const centre = mean({ WT, AGE, SEX, RACE } as Covariates);
      return Array.from({ length: settings?.draws?.count ?? 0 }, () => [
        centre + 0.1 * random.normal(),
        random.normal(),
      ]);
    });
    return { ...script(answers)(model), etaDraws };
  };
}

const twoEffects = ({ AGE, SEX }: Covariates) => 0.02 * AGE + 0.3 * SEX;

describe("SAMBA", () => {
  it("finds the true effects by SAEM, and hands them on under the input's method", async () => {
    const { selected, candidates } = await runTool(covsearch, study, samba, performFit);
    expect(candidates.map(({ model }) => model.name)).toEqual(["start_model", "step1", "samba_model"]);
    expect(candidates[1]!.model.estimation.map(({ method }) => method)).toEqual(["ITS", "SAEM", "IMP"]);
    expect(effectsIn(selected.model)).toBe("(CL-AGE-exp);(V-SEX-cat)");
    expect(selected.model.estimation).toEqual(study.estimation);
    expect(Math.abs(selected.result.estimates.POP_CLAGE! + 0.02)).toBeLessThan(0.004);
  });

  it.each([
    [{}, "(CL-AGE-exp);(CL-SEX-cat)"],
    [{ "samba-max-covariates": 1 }, "(CL-AGE-exp)"],
    [{ "samba-linreg-method": "lme", "samba-selection-criterion": "lrt" }, "(CL-AGE-exp);(CL-SEX-cat)"],
    [{ "samba-linreg-method": "wls", "samba-max-covariates": 2 }, "(CL-AGE-exp);(CL-SEX-cat)"],
    [{ "samba-stepwise-lcs": false, "search-space": "COVARIATE?(CL,AGE,[EXP,LIN])" }, "(CL-AGE-exp)"],
  ])("with %j adds %s at once", async (options, effects) => {
    const { candidate } = await runTool(
      covsearch,
      study,
      { ...samba, ...options },
      drawing(twoEffects, { step1: 900 }),
    );
    expect(candidate("step1").model.description).toBe(effects);
  });

  it.each([
    [
      "a level that its code does not set apart",
      ({ RACE }: Covariates) => Number(RACE === 2),
      "(CL-RACE-cat)",
    ],
    ["a power", ({ AGE }: Covariates) => 3 * Math.log(AGE), "(CL-AGE-pow)"],
  ])("finds %s", async (_, mean, effect) => {
    const options = { ...samba, "search-space": "COVARIATE?(CL,RACE,CAT);COVARIATE?(CL,AGE,[EXP,POW])" };
    const { selected } = await runTool(covsearch, study, options, drawing(mean, { step1: 900 }));
    expect(selected.model.description).toBe(effect);
  });

  it.each([
    [{ step1: 995 }],
    [{ step1: "failed" }],
    [{ step1: { ofv: 900, termination: "max-evaluations" } }],
    [{ step1: 995, start_model: { termination: "max-evaluations" } }],
  ] as const)("keeps the input after %j", async (answers) => {
    const { selected, candidates } = await runTool(covsearch, study, samba, drawing(twoEffects, answers));
    expect([selected.model.name, candidates.length]).toEqual(["input", 2]);
  });

  it("screens the mechanistic effects first, and says which forms it cannot select", async () => {
    const space = "COVARIATE?(CL,AGE,[EXP,PIECE_LIN]);COVARIATE?(CL,WT,EXP)";
    const options = { ...samba, "search-space": space, "mechanistic-covariates": "WT" };
    const fits = drawing(({ AGE, WT }) => 0.02 * (AGE + WT), { step1: 900, step2: 800 });
    const { selected, warnings } = await runTool(covsearch, study, options, fits);
    expect(selected.model.description).toBe("(CL-WT-exp);(CL-AGE-exp)");
    expect(warnings.join()).toContain("(CL-AGE-piece_lin)");
  });

  it.each([
    [{ nsamples: 5 }, "nsamples has no effect"],
    [{ ...samba, "max-eval": true }, "max-eval has no effect"],
    [{ ...samba, "samba-linreg-method": "lme", nsamples: 1 }, "several draws"],
    [{ ...samba, "search-space": "COVARIATE?(RUV,WT,EXP)" }, "RUV has none"],
  ])("refuses %j", (options, message) => {
    expect(() => checkTool(covsearch, study, options)).toThrow(message);
  });
});

describe("max-eval", () => {
  it("limits each candidate's fit, and not its model", async () => {
    const fits = script({ input: { evaluations: 20 }, covsearch_run1: 900 });
    const { candidates, selected } = await runTool(covsearch, study, { "max-eval": true }, fits);
    expect(new Set(candidates.map(({ settings }) => settings?.mostEvaluations))).toEqual(new Set([62]));
    expect(selected.model.estimation).toEqual(study.estimation);
    expect((performFit(study, { mostEvaluations: 3 }) as Fit).termination).toBe("max-evaluations");
  });
});
