import { describe, expect, it } from "vitest";
import { allometry } from "../../workflows/allometry/tool.ts";
import { modelsearch } from "../../workflows/modelsearch/tool.ts";
import { covariateStudy, effectsIn, withEffects } from "../support/covariate-study.ts";
import { checkTool, runTool, script } from "../support/run-tool.ts";

const model = covariateStudy();

it("is selected though it fits worse, but not without a fit", async () => {
  const worse = await runTool(
    allometry,
    model,
    {},
    script({ scaled_model: { ofv: 1050, termination: "max-evaluations" } }),
  );
  expect(worse.selected.model).toMatchObject({ name: "scaled_model", description: "Allometry model" });
  expect(worse.warnings).toEqual([expect.stringContaining("raises the OFV by 50.00")]);
  expect((await runTool(allometry, model, {}, script({ scaled_model: "failed" }))).selected.model.name).toBe(
    "input",
  );
});

it("takes the user's variable, parameters and exponents", async () => {
  const options = {
    "allometric-variable": "crcl",
    parameters: "cl",
    initials: 0.5,
    "upper-bounds": 1.5,
    fixed: false,
  };
  const { selected } = await runTool(allometry, model, options, script({}));
  expect(effectsIn(selected.model)).toBe("(CL-CRCL-pow)");
  expect(selected.model.thetas.at(-1)).toEqual({
    name: "ALLO_CL",
    init: 0.5,
    lower: 0,
    upper: 1.5,
    fixed: false,
  });
});

it("fits nothing when all is scaled", async () => {
  const { candidates, story } = await runTool(
    allometry,
    withEffects(model, "CL-WT-lin;V-WT-pow"),
    {},
    script({}),
  );
  expect(candidates).toEqual([]);
  expect(story).toContain("CL depends on WT already");
});

it.each([
  [{ "allometric-variable": "BW" }, "no column BW"],
  [{ "allometric-variable": "SEX" }, "goes down to 0"],
  [{ parameters: "CL,Q" }, "no parameter Q"],
  [{ parameters: "CL,CL" }, "twice"],
  [{ parameters: "S1" }, "no usual exponent"],
  [{ initials: 1 }, "one number for each of CL, V"],
  [{ initials: "3,1", fixed: false }, "between its bounds"],
])("refuses %j", (options, message) => expect(() => checkTool(allometry, model, options)).toThrow(message));

describe("in a structural space", () => {
  it("goes on the base and on each new peripheral", async () => {
    const options = { "search-space": "PERIPHERALS(0..1);ALLOMETRY(WT,60)" };
    const { candidates, rankings } = await runTool(modelsearch, model, options, script({}));
    expect(candidates.map((each) => [each.model.description, effectsIn(each.model)])).toEqual([
      ["ALLOMETRY(WT, 60)", "(CL-WT-pow);(V-WT-pow)"],
      ["PERIPHERALS(1)", "(CL-WT-pow);(QP1-WT-pow);(V-WT-pow);(VP1-WT-pow)"],
    ]);
    expect(rankings[0]?.models.map(({ name }) => name)).not.toContain("input");
  });

  it("leaves the default structures when it stands alone", async () => {
    const { descriptions } = await runTool(
      modelsearch,
      model,
      { "search-space": "ALLOMETRY(WT)" },
      script({}),
    );
    expect(descriptions).toEqual(["ALLOMETRY(WT, 70)", "PERIPHERALS(1)", "PERIPHERALS(1);PERIPHERALS(2)"]);
  });
});
