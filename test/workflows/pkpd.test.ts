import { describe, expect, it } from "vitest";
import { pkpdStudies } from "../../bench/recovery/model-types/pkpd-studies.ts";
import { estimate } from "../../src/engine/estimate.ts";
import type { Fit } from "../../src/model/fit-result.ts";
import type { Model } from "../../src/model/model.ts";
import { estimatedParameters, listParameters } from "../../src/model/parameters.ts";
import { restrictObservations } from "../../src/modeling/dependent-variables.ts";
import { freeBlocks } from "../../src/search/iiv-scope.ts";
import { pdStartValues } from "../../src/search/pd-start-values.ts";
import { responseScales } from "../../src/search/response-scales.ts";
import { iivsearch } from "../../workflows/iivsearch/tool.ts";
import { structsearch } from "../../workflows/structsearch/tool.ts";
import { modelFrom } from "../support/models.ts";
import { checkTool, runTool, script, scriptedFit } from "../support/run-tool.ts";

interface Units {
  readonly time?: number;
  readonly concentration?: number;
  readonly response?: (value: number) => number;
}

/** The true PK model, on a study's data in other units. */
function pkModel(
  name: string,
  subjects: number,
  { time = 1, concentration = 1, response }: Units = {},
): Model {
  const { csv } = pkpdStudies.find((study) => study.name === name)!.simulate(subjects, 1);
  const [header, ...rows] = csv.trim().split("\n");
  const converted = rows.map((row) => {
    const [id, hour = 0, dose, dv = 0, dvid] = row.split(",").map(Number);
    return [id, hour * time, dose, dvid === 1 ? dv * concentration : (response?.(dv) ?? dv), dvid].join();
  });
  const code = `$PROBLEM PK
$INPUT ID TIME AMT DV DVID
$DATA pkpd.csv IGNORE=@
$SUBROUTINES ADVAN2 TRANS2
$PK
CL = THETA(1)*EXP(ETA(1))
V = THETA(2)*EXP(ETA(2))
KA = THETA(3)*EXP(ETA(3))
S2 = V/${concentration * (name === "direct" ? 1000 : 1)}
$ERROR
Y = F*(1 + EPS(1))
$THETA (0, ${8 / time}) (0, 50) (0, ${1 / time})
$OMEGA 0.09 0.06 0.12
$SIGMA 0.015
$ESTIMATION METHOD=1 INTERACTION`;
  return restrictObservations(modelFrom(code, [header, ...converted].join("\n")), [1]);
}

const initial = (model: Model, name: string): number | undefined =>
  listParameters(model).find((parameter) => parameter.name === name)?.init;

function expectNear(
  found: Readonly<Record<string, number | undefined>>,
  truth: Record<string, number>,
): void {
  for (const [name, value] of Object.entries(truth))
    expect(Math.abs(found[name]! / value - 1), `${name} is ${found[name]}`).toBeLessThan(0.35);
}

describe("on a small study", () => {
  const space = "DIRECTEFFECT([EMAX,SIGMOID]);EFFECTCOMP(EMAX);INDIRECTEFFECT(EMAX,*)";
  it.each([
    ["direct", "DIRECT_SIGMOID", { POP_B: 160, POP_E_MAX: -0.6, POP_EC_50: 1000, POP_N: 2.5 }],
    ["effect", "EFFECTCOMP_EMAX", { POP_B: 0.02, POP_E_MAX: 2, POP_EC_50: 1, POP_MET: 4 }],
    ["indirect", "INDIRECT_EMAX_PRODUCTION", { POP_B: 100, POP_E_MAX: -0.85, POP_EC_50: 0.8, POP_MET: 6 }],
  ])("finds the %s response with no initial values", { timeout: 120_000 }, async (name, winner, truth) => {
    const { selected } = await runTool(structsearch, pkModel(name, 20), {
      type: "pkpd",
      "search-space": space,
    });
    expect(selected.model.description.split(";")[0]).toBe(winner);
    expectNear(selected.result.estimates, truth);
  });
});

it("fits the two linear delays to one optimum, and says that they are the same", async () => {
  const options = { type: "pkpd", "search-space": "EFFECTCOMP(LINEAR);INDIRECTEFFECT(LINEAR,PRODUCTION)" };
  const { rankings, story, results } = await runTool(structsearch, pkModel("effect", 8), options);
  const [first, second] = rankings[0]!.models;
  expect(first!.value).toBeCloseTo(second!.value!, 2);
  expect((results.get("structsearch_run2") as Fit).iterations).toBeLessThan(3);
  expect(story).toContain("describes the very same response");
});

describe("the start values", () => {
  const startIn = (units: Units): Record<string, number> => {
    const model = pkModel("effect", 20, units);
    const pk = { model, result: estimate(model, { evaluate: true }) as Fit };
    return pdStartValues(pk, { link: "compartment", form: "EMAX" }, responseScales(pk)).values;
  };

  it("lie near the truth, and follow the units", () => {
    const plain = startIn({});
    expectNear(plain, { B: 0.02, E_MAX: 2, EC_50: 1, MET: 4 });
    const other = startIn({ time: 3600, concentration: 1e-6, response: (value) => -1e9 * value });
    for (const [name, factor] of Object.entries({ B: -1e9, E_MAX: 1, EC_50: 1e-6, MET: 3600 }))
      expect(other[name]! / factor / plain[name]!).toBeCloseTo(1, 2);
  });

  it("are found for a response that crosses zero", () => {
    expectNear(startIn({ response: (value) => value - 0.014 }), { B: 0.006, MET: 4, EC_50: 1 });
  });
});

describe("the search", () => {
  const pk = pkModel("indirect", 4);
  const search = (options: object, answers = {}) =>
    runTool(structsearch, pk, { type: "pkpd", ...options }, script(answers));

  it("tries twelve models against the baseline, family by family", async () => {
    const { rankings, candidate } = await search({}, { EFFECTCOMP_EMAX: 900 });
    const candidates = Array.from({ length: 13 }, (_, at) =>
      candidate(at ? `structsearch_run${at}` : "baseline_model"),
    );
    expect(rankings[0]?.models).toHaveLength(13);
    expect(candidates.map(({ model }) => model.description)).toEqual([
      "baseline_model",
      ...["DIRECT", "EFFECTCOMP"].flatMap((link) =>
        ["LINEAR", "EMAX", "SIGMOID"].map((form) => `${link}_${form}`),
      ),
      ...["LINEAR", "EMAX", "SIGMOID"].flatMap((form) => [
        `INDIRECT_${form}_DEGRADATION`,
        `INDIRECT_${form}_PRODUCTION`,
      ]),
    ]);
    expect(candidates.map(({ model }) => estimatedParameters(model).length)).toEqual([
      3, 5, 6, 7, 6, 7, 8, 6, 6, 7, 7, 8, 8,
    ]);
    expect(rankings[0]?.models[0]?.name).toBe("structsearch_run5");
  });

  it("compares a close and simpler family again, with an eta on EC_50", async () => {
    const options = { "search-space": "DIRECTEFFECT(EMAX);EFFECTCOMP(EMAX)" };
    const again = { "DIRECT_EMAX;IIV(EC_50)": 800, "EFFECTCOMP_EMAX;IIV(EC_50)": 800 };
    const { selected } = await search(options, { DIRECT_EMAX: 920, EFFECTCOMP_EMAX: 900, ...again });
    expect(selected.model.description).toBe("DIRECT_EMAX;IIV(EC_50)");
    expect(freeBlocks(selected.model)).toEqual([["B"], ["E_MAX"], ["EC_50"]]);
    const clear = await search(options, { DIRECT_EMAX: 960, EFFECTCOMP_EMAX: 900, ...again });
    expect(clear.selected.model.description).toBe("EFFECTCOMP_EMAX");
  });

  it("fixes the PK parameters at their very estimates", async () => {
    const estimates = {
      THETA_1: 7,
      THETA_2: 40,
      THETA_3: 2,
      OMEGA_1_1: 1e-6,
      OMEGA_2_2: 0.2,
      OMEGA_3_3: 0.3,
      SIGMA_1_1: 0.02,
    };
    const { selected, warnings } = await search(
      { "search-space": "DIRECTEFFECT(EMAX)" },
      { input: { estimates } },
    );
    const fixed = listParameters(selected.model).filter((parameter) => parameter.fixed);
    expect(Object.fromEntries(fixed.map(({ name, init }) => [name, init]))).toEqual(estimates);
    expect(warnings.join()).toContain("no drug effect was found");
  });

  it("starts from given values, and again from those of the data", async () => {
    const given = { "b-init": 90, "emax-init": -0.5, "ec50-init": 2, "met-init": 3 };
    const { candidate } = await search({ ...given, "search-space": "INDIRECTEFFECT([LINEAR,EMAX],*)" });
    const { model, settings } = candidate("INDIRECT_EMAX_PRODUCTION");
    expect(["B", "E_MAX", "EC_50", "MET"].map((name) => initial(model, `POP_${name}`))).toEqual([
      90, -0.5, 2, 3,
    ]);
    expectNear(settings!.restarts![0]!.estimates, { POP_B: 100, POP_MET: 6 });
    expect(initial(candidate("INDIRECT_EMAX_DEGRADATION").model, "POP_E_MAX")).toBe(1);
    expect(initial(candidate("INDIRECT_LINEAR_PRODUCTION").model, "POP_SLOPE")).toBe(-0.25);
  });

  it("takes the direction of the effect from the data, and says so", async () => {
    const options = { "emax-init": 0.1, "search-space": "EFFECTCOMP(EMAX)" };
    const { selected, warnings } = await search(options, { EFFECTCOMP_EMAX: 0 });
    expect(initial(selected.model, "POP_E_MAX")).toBeLessThan(0);
    expect(warnings.join()).toContain("lowers the response");
  });

  it("hands iivsearch a model whose PD etas alone can move", async () => {
    const { selected } = await search({ "search-space": "EFFECTCOMP(EMAX)" }, { EFFECTCOMP_EMAX: 0 });
    const bases = {
      pd_fullblock: [["B", "E_MAX", "EC_50", "MET"]],
      pd_add_diagonal: [["B"], ["E_MAX"], ["EC_50"], ["MET"]],
    };
    for (const [strategy, blocks] of Object.entries(bases)) {
      const options = { "iiv-strategy": strategy };
      const { candidate } = await runTool(iivsearch, selected.model, options, (model) =>
        scriptedFit(model, 0),
      );
      expect(freeBlocks(candidate("base").model)).toEqual(blocks);
    }
    expect(() => checkTool(structsearch, selected.model, { type: "pkpd" })).toThrow(
      "predicts DVID 2 already",
    );
    expect(() => checkTool(iivsearch, pk, { "iiv-strategy": "pd_fullblock" })).toThrow("has none");
  });

  it("warns of a response that looks like a change from baseline", () => {
    const changes = pkModel("indirect", 4, { response: (value) => value - 90 });
    expect(checkTool(structsearch, changes, { type: "pkpd" }).join()).toContain("change from baseline");
    expect(checkTool(structsearch, pk, { type: "pkpd" })).toEqual([]);
  });

  it.each([
    [{ "search-space": "DIRECTEFFECT(EMAX);PERIPHERALS(1)" }, "PERIPHERALS(1) is no PD model"],
    [{ "dv-types": "drug=1,target=2" }, "is for the type tmdd"],
    [{ "emax-init": -1 }, "-1"],
  ])("refuses %o", (options, message) => {
    expect(() => checkTool(structsearch, pk, { type: "pkpd", ...options })).toThrow(message);
  });
});
