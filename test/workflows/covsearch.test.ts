import { describe, expect, it } from "vitest";
import { InputError } from "../../src/data/input-error.ts";
import { addAllometry } from "../../src/modeling/allometry.ts";
import { covsearch } from "../../workflows/covsearch/tool.ts";
import { StepFailure } from "../../workflows/tool.ts";
import { covariateStudy, effectsIn, withEffects } from "../support/covariate-study.ts";
import { checkTool, type Fitting, runTool, script, scriptedFit } from "../support/run-tool.ts";

const model = covariateStudy();
const space = "COVARIATE?([V,CL],[WT,AGE],EXP)";

/** The OFV is 1000 less the gain of each effect that the model has. */
const gains =
  (values: Record<string, number>): Fitting =>
  (each) =>
    scriptedFit(
      each,
      effectsIn(each)
        .split(";")
        .reduce((ofv, effect) => ofv - (values[effect.slice(1, -1)] ?? 0), 1000),
    );
const search = (options: object, values: Record<string, number> = {}, start = model) =>
  runTool(covsearch, start, { "search-space": space, ...options }, gains(values));
const prospect = { model, isInput: true, etas: 2, parameters: 2 };
const forecast = (options: object, changes = {}) =>
  covsearch.forecast!(covsearch.options.parse({ "search-space": space, ...options }), {
    ...prospect,
    ...changes,
  });

it("finds the simulated effects, and no others, in the default space", async () => {
  const { selected, story } = await runTool(covsearch, model, {});
  expect(effectsIn(selected.model)).toBe("(CL-AGE-exp);(V-SEX-cat)");
  expect(selected.result.estimates.POP_CLAGE).toBeCloseTo(-0.02, 2);
  expect(Math.abs(selected.result.estimates.POP_VSEX! - 0.6)).toBeLessThan(0.2);
  expect(story).toMatch(/Step 1, forward: \(CL-AGE-exp\), the strongest of 8 effects, lowers the OFV/);
});

describe("the steps", () => {
  it("go forward at 6.63 and backward at 10.83, down to the last effect", async () => {
    const { descriptions, candidates, selected, details, rankings } = await search(
      {},
      { "V-AGE-exp": 11, "CL-WT-exp": 10, "V-WT-exp": 6.6 },
    );
    expect(descriptions.join(" ").replaceAll("-exp", "")).toBe(
      "(CL-AGE) (CL-WT) (V-AGE) (V-WT) (V-AGE);(CL-AGE) (V-AGE);(CL-WT) (V-AGE);(V-WT) " +
        "(V-AGE);(CL-WT);(CL-AGE) (V-AGE);(CL-WT);(V-WT) (CL-WT) (V-AGE) ",
    );
    expect(selected.model.name).toBe("covsearch_run11");
    expect(candidates.at(-1)?.parent).toBe("covsearch_run11");
    expect(rankings.map(({ models }) => models[0]?.name.replace("covsearch_run", ""))).toEqual([
      "3",
      "6",
      "6",
      "11",
      "11",
    ]);
    expect((details!.tests as object[]).at(-1)).toMatchObject({
      step: 5,
      reducedOfv: 1000,
      extendedOfv: 989,
      backward: true,
      pValue: expect.closeTo(0.000911, 6),
    });
  });

  it("obey algorithm, p-values, max-steps and the offset of names", async () => {
    const values = { "V-AGE-exp": 8, "CL-WT-exp": 5 };
    const final = async (options: object) => effectsIn((await search(options, values)).selected.model);
    expect(await final({})).toBe("");
    expect(await final({ algorithm: "scm-forward" })).toBe("(V-AGE-exp)");
    expect(await final({ "p-forward": 0.05, "p-backward": 0.05 })).toBe("(CL-WT-exp);(V-AGE-exp)");
    expect(await final({ "p-forward": 0.05, "p-backward": 0.05, "max-steps": 1 })).toBe("(V-AGE-exp)");
    expect((await search({ "naming-index-offset": 7 })).candidates[0]?.model.name).toBe("covsearch_run8");
  });

  it("take the lowest p-value, not the lowest OFV, and drop the pair's other forms", async () => {
    const options = {
      "search-space": "COVARIATE?(CL,RACE,CAT);COVARIATE?(V,WT,[EXP,LIN])",
      algorithm: "scm-forward",
    };
    const { descriptions } = await search(options, { "CL-RACE-cat": 9, "V-WT-lin": 8 });
    expect(descriptions.slice(3)).toEqual(["(V-WT-lin);(CL-RACE-cat)"]);
  });

  it("pass over a failed fit and one that fails strictness", async () => {
    const answers = {
      "(CL-AGE-exp)": "failed",
      "(CL-WT-exp)": { ofv: 900, termination: "max-evaluations" },
      "(V-WT-exp)": 980,
    } as const;
    const { selected } = await runTool(covsearch, model, { "search-space": space }, script(answers));
    expect(selected.model.description).toBe("(V-WT-exp)");
  });

  it("put weak effects aside, and test them again", async () => {
    const options = { "adaptive-scope-reduction": true, algorithm: "scm-forward" };
    const { descriptions, rankings } = await search(options, { "V-AGE-exp": 30, "CL-WT-exp": 20 });
    expect(descriptions.slice(4).map((text) => text.split(";").at(-1))).toEqual([
      "(CL-WT-exp)",
      "(CL-AGE-exp)",
      "(V-WT-exp)",
    ]);
    expect(rankings.at(-1)?.title).toBe("Step 3, retest");
  });

  it.each([
    ["WT"],
    ["wt:cl V:WT"],
    ["[(CL, WT), (WT,V)]"],
    [
      [
        ["CL", "WT"],
        ["WT", "V"],
      ],
    ],
  ])("search the mechanistic %j first", async (given) => {
    const { descriptions, selected } = await search(
      { "mechanistic-covariates": given },
      { "CL-WT-exp": 12, "V-AGE-exp": 50 },
    );
    expect(descriptions.slice(0, 2)).toEqual(["(CL-WT-exp)", "(V-WT-exp)"]);
    expect(descriptions).not.toContain("(V-AGE-exp)");
    expect(selected.model.description).toBe("(CL-WT-exp);(V-AGE-exp)");
  });

  it("stay within the forecast", async () => {
    const every = { "CL-AGE-exp": 7, "CL-WT-exp": 8, "V-AGE-exp": 9, "V-WT-exp": 10 };
    expect(forecast({})).toEqual({
      least: (await search({})).candidates.length,
      most: (await search({}, every)).candidates.length,
    });
    const wide = forecast(
      { "search-space": "COVARIATE?(@IIV,*,*)" },
      { isInput: false, etas: 13, parameters: 13 },
    );
    expect(wide.explosion?.cause).toContain("208 effects");
  });
});

describe("the start model", () => {
  it("gains the mandatory effects and loses those to be tested", async () => {
    const start = withEffects(model, "CL-AGE-exp;CL-CRCL-lin");
    const { candidates, selected } = await search(
      { "search-space": `${space};COVARIATE(V,SEX,CAT)` },
      {},
      start,
    );
    expect(candidates[0]?.model).toMatchObject({
      name: "filtered_input_model",
      description: "REMOVED;(CL-AGE-exp);ADDED;(V-SEX-cat)",
    });
    expect(effectsIn(selected.model)).toBe("(CL-CRCL-lin);(V-SEX-cat)");
  });

  it.each([true, false])(
    "keeps allometry with fixed: %s, under an effect that comes and goes",
    async (fixed) => {
      const start = addAllometry(model, { variable: "WT", reference: 70, fixed });
      const { descriptions, selected } = await search(
        { "search-space": "COVARIATE?(CL,WT,[POW,EXP])" },
        { "CL-WT-exp": 8 },
        start,
      );
      expect(descriptions).toEqual(["(CL-WT-exp)", ""]);
      expect(selected.model.pk).toEqual(start.pk);
    },
  );

  it("gets no second effect of a category", async () => {
    const { candidates } = await search(
      { "search-space": "COVARIATE?(CL,SEX,CAT)" },
      {},
      withEffects(model, "CL-SEX-cat2"),
    );
    expect(candidates).toEqual([]);
  });

  it("is all there is with mandatory-only, where an effect on a parameter to come waits", async () => {
    const options = { "search-space": `${space};COVARIATE([CL,QP1],CRCL,POW)`, "mandatory-only": true };
    const { descriptions, story } = await search(options);
    expect(descriptions).toEqual(["ADDED;(CL-CRCL-pow)"]);
    expect(story).toContain("no QP1 yet");
  });

  it("must have a fit", async () => {
    const failing = script({ filtered_input_model: "failed" });
    await expect(
      runTool(covsearch, model, { "search-space": "COVARIATE(CL,WT,POW)" }, failing),
    ).rejects.toThrow(StepFailure);
  });
});

it.each(["COVARIATE?(@PD,WT,EXP)", "COVARIATE?(CL,SITE,CAT)"])("skips %s with a warning", async (text) => {
  const { selected, warnings } = await search({ "search-space": text });
  expect(selected.model.name).toBe("input");
  expect(warnings.at(-1)).toContain("skipped");
});

it("warns of a form that does not suit its covariate", () => {
  const warnings = checkTool(covsearch, model, {
    "search-space": "COVARIATE?(@IIV,WT,CAT);COVARIATE?(CL,RACE,LIN)",
  });
  expect(warnings).toEqual([
    expect.stringContaining("RACE is categorical"),
    expect.stringContaining("29 thetas"),
  ]);
});

it.each([
  [{ "search-space": "PERIPHERALS(1)" }, "PERIPHERALS statements"],
  [{ "search-space": "COVARIATE?(CL,WT,CUSTOM)" }, "CUSTOM"],
  [{ "search-space": "COVARIATE?(QP1,WT,EXP)" }, "no parameter QP1"],
  [{ "search-space": "COVARIATE?(CL,WGT,EXP)" }, "Did you mean WT?"],
  [{ "search-space": "COVARIATE?(CL,DV,EXP)" }, "cannot be a covariate"],
  [{ "search-space": "COVARIATE(CL,SEX,POW)" }, "positive values"],
  [{ "mechanistic-covariates": "CL:WGT" }, "no column WGT"],
])("refuses %j", (options, message) => {
  expect(() => checkTool(covsearch, model, options)).toThrow(InputError);
  expect(() => checkTool(covsearch, model, options)).toThrow(message);
});
