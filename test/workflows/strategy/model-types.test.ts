import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findColumn } from "../../../src/data/dataset.ts";
import { eventsOf } from "../../../src/model/model.ts";
import { restoreObservations } from "../../../src/modeling/dependent-variables.ts";
import { setElimination } from "../../../src/modeling/elimination.ts";
import { checkReport } from "../../../workflows/check-report.ts";
import { settingsOf } from "../../../workflows/parse-options.ts";
import { type PreparedRun, prepareStrategy } from "../../../workflows/prepare-run.ts";
import { withRenamedClearance } from "../../../workflows/strategy/renamed-clearance.ts";
import { scratchFolders } from "../../support/scratch.ts";
import { drugModel, twoAnalytes } from "../../support/two-analytes.ts";

const scratch = scratchFolders();
const study = twoAnalytes("metabolite");

interface Given {
  readonly csv?: string;
  readonly model?: string;
  readonly start?: Record<string, string>;
}

/** `strategy` is a built-in name or the text of a file. */
function prepare(strategy: string, flags: Record<string, string>, given: Given = {}): Promise<PreparedRun> {
  const folder = scratch();
  const saved = (name: string, text: string): string => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  return prepareStrategy({
    data: saved("study.csv", given.csv ?? study),
    model: given.model && saved("pk.ctl", given.model),
    strategy: strategy.includes(":") ? saved("my.yaml", strategy) : strategy,
    settings: settingsOf({ "retries-strategy": "skip", ...flags }),
    start: settingsOf(given.start ?? {}),
    roles: new Map(),
  });
}

const labels = ({ inputs }: PreparedRun): string => inputs.plan.steps.map(({ label }) => label).join(" ");
const option = ({ inputs }: PreparedRun, label: string, key: string): unknown =>
  inputs.plan.steps.find((step) => step.label === label)?.options[key];

const pkpd = { modeltype: "pkpd" };
const metabolite = { modeltype: "drug_metabolite" };
const target = { modeltype: "tmdd", "dv-types": "drug=1,target_tot=2" };
const fromModel = { model: drugModel };

describe("the steps", () => {
  test.each([
    ["default", pkpd, fromModel, "structsearch iivsearch ruvsearch covsearch"],
    ["RSI", pkpd, fromModel, "structsearch ruvsearch iivsearch"],
    [
      "thorough",
      pkpd,
      fromModel,
      "structsearch ruvsearch iivsearch covsearch rerun_iivsearch rerun_ruvsearch",
    ],
    ["RSI", pkpd, {}, "pk_ruvsearch pk_modelsearch pk_iivsearch structsearch ruvsearch iivsearch"],
    [
      "SIR",
      { ...pkpd, "retries-strategy": "final" },
      {},
      "pk_modelsearch pk_iivsearch pk_ruvsearch pk_retries structsearch iivsearch ruvsearch retries",
    ],
    ["steps: [residual, structsearch, residual]", pkpd, fromModel, "pk_ruvsearch structsearch ruvsearch"],
    [
      "reevaluation",
      metabolite,
      {},
      "modelsearch structsearch iivsearch ruvsearch_drug ruvsearch_metabolite allometry covsearch rerun_iivsearch rerun_ruvsearch_drug rerun_ruvsearch_metabolite",
    ],
    [
      "RSI",
      { ...metabolite, "retries-strategy": "all_final" },
      fromModel,
      "ruvsearch_drug residual_retries modelsearch structsearch structural_retries ruvsearch_metabolite residual_metabolite_retries iivsearch iivsearch_retries",
    ],
    ["steps: [structsearch, {residual: {dv: 2}}]", metabolite, {}, "structsearch ruvsearch_metabolite"],
    ["SRI", target, {}, "modelsearch structsearch ruvsearch_drug ruvsearch_target_tot iivsearch"],
    [
      "steps: [{structsearch: {type: tmdd, dv-types: {drug_tot: 1, complex: 2}}}, residual]",
      {},
      fromModel,
      "structsearch ruvsearch_drug_tot ruvsearch_complex",
    ],
  ])("of %s with %j", async (strategy, flags, given, expected) => {
    expect(labels(await prepare(strategy, flags, given))).toBe(expected);
  });

  test("of a target with the drug alone observed have one residual search, after saturable elimination", async () => {
    const run = await prepare("SIR", { modeltype: "tmdd" }, { csv: study.replace(/^(.*?,){4}2,.*\n/gm, "") });
    expect(labels(run)).toBe("modelsearch structsearch iivsearch ruvsearch");
    expect(option(run, "modelsearch", "search-space")).toMatch(/ELIMINATION\(\[MM,MIX-FO-MM\]\)/);
  });
});

describe("the options", () => {
  test("of a pkpd run from data go to the part that has the parameter", async () => {
    const space =
      "PERIPHERALS(0..1);DIRECTEFFECT(EMAX);COVARIATE?([CL,EC_50],WT,POW);COVARIATE?(@IIV,WT,LIN)";
    const run = await prepare("default", { ...pkpd, "search-space": space, "b-init": "7" });
    const spaces = ["pk_modelsearch", "structsearch", "pk_covsearch", "covsearch"];
    expect(spaces.map((label) => option(run, label, "search-space"))).toEqual([
      "PERIPHERALS(0);PERIPHERALS(1)",
      "DIRECTEFFECT(EMAX)",
      "COVARIATE?([CL],[WT],[POW],*);COVARIATE?(@IIV,[WT],[LIN],*)",
      "COVARIATE?([EC_50],[WT],[POW],*);COVARIATE?(@PD_IIV,[WT],[LIN],*)",
    ]);
    expect(option(run, "structsearch", "b-init")).toBe(7);
    expect(option(run, "ruvsearch", "dv")).toBe(2);
    expect(["pk_iivsearch", "iivsearch"].map((label) => option(run, label, "iiv-strategy"))).toEqual([
      "fullblock",
      "pd_fullblock",
    ]);
  });

  test.each([
    ["SIR", ["bottom_up_stepwise", "add_diagonal"]],
    ["steps: [iivsearch, structural]", ["top_down_exhaustive", "no_add"]],
    [
      "steps: [structural, {iivsearch: {algorithm: top_down_exhaustive, iiv-strategy: fullblock}}]",
      ["top_down_exhaustive", "fullblock"],
    ],
  ])("of iivsearch in %s with a metabolite are %j", async (strategy, expected) => {
    const run = await prepare(strategy, metabolite);
    expect(["algorithm", "iiv-strategy"].map((key) => option(run, "iivsearch", key))).toEqual(expected);
  });

  test("that name CL mean CLMM once elimination is saturable alone", async () => {
    const { model } = (await prepare("SIR", metabolite)).inputs;
    const step = { label: "iivsearch", tool: "iivsearch", options: { keep: ["CL", "VC"] } };
    expect(withRenamedClearance(step, setElimination(model, "MM")).options.keep).toEqual(["CLMM", "VC"]);
    expect(withRenamedClearance(step, setElimination(model, "MIX-FO-MM"))).toBe(step);
  });

  test.each([
    ["default", { ...metabolite, "search-space": "COVARIATE?(E_MAX,WT,POW)" }, {}, /no parameter E_MAX/],
    ["default", { ...pkpd, "search-space": "PERIPHERALS(0..1)" }, fromModel, /start from --data alone/],
    ["default", { ...pkpd, "search-space": "METABOLITE(PSC)" }, {}, /METABOLITE\(PSC\) is no PD model/],
    ["default", { modeltype: "tmdd" }, {}, /DVID is 1, 2.\n.*--dv-types/],
    ["default", { ...target, "dv-types": "drug=1,target=3" }, {}, /no observations with DVID 3/],
    ["steps: [iivsearch]", metabolite, fromModel, /no step that makes a model of the type/],
    ["steps:\n- structsearch: {type: tmdd}", pkpd, {}, /line 2: The step's type is tmdd/],
    ["steps:\n- structural: {b-init: 2}", metabolite, {}, /line 2: b-init is for the type pkpd/],
    ["steps:\n- structural: {algoritm: exhaustive}", pkpd, fromModel, /line 2: .*Did you mean algorithm/s],
    ["steps:\n- structural\n- residual: {dv: 3}", metabolite, {}, /line 3: .*3/],
    ["steps:\n- structural\n- residual: {dv: 1}", pkpd, fromModel, /line 3: .*fixed/],
  ])("of %j with %j are refused", async (strategy, flags, given, message) => {
    await expect(prepare(strategy, flags, given)).rejects.toThrow(message);
  });
});

describe("the other observations", () => {
  test.each([
    ["data", {}],
    ["a model", fromModel],
    ["a model that ignores them", { model: drugModel.replace("IGNORE=@", "IGNORE=@ IGNORE=(DVID.EQ.2)") }],
  ])("wait in a run from %s, and check counts them", async (_, given) => {
    const run = await prepare("SIR", metabolite, given);
    expect(eventsOf(run.inputs.model).observationCount).toBe(96);
    expect(checkReport(run).variables.map(({ observations }) => observations)).toEqual([96, 120]);
  });

  test.each([
    ["m3", 119],
    ["m7", 120],
  ])("are not held to the drug's limit, and %s treats those that are marked", async (method, count) => {
    const csv = study.replace(/^1,24,0,[^,]*,2,/m, "1,24,0,<0.01,2,");
    const start = { "lloq-method": method, "lloq-limit": "0.5" };
    const { model, warnings } = (await prepare("SIR", metabolite, { csv, start })).inputs;
    const { observed } = eventsOf(restoreObservations(model));
    expect(findColumn(model.dataset, "DVID")?.filter((dvid, at) => dvid === 2 && observed[at])).toHaveLength(
      count,
    );
    expect(warnings.join()).toMatch(/metabolite below their limit: 1\./);
  });
});
