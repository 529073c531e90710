import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { Plan } from "../../../contexts/run-store.ts";
import { InputError } from "../../../src/data/input-error.ts";
import { settingsOf } from "../../../workflows/parse-options.ts";
import { parseStrategy, type Strategy } from "../../../workflows/strategy/parse-strategy.ts";
import { planStrategy } from "../../../workflows/strategy/plan.ts";
import { readStrategy } from "../../../workflows/strategy/read-strategy.ts";
import { scratchFolders } from "../../support/scratch.ts";
import { smallStudy } from "../../support/small-study.ts";

const scratch = scratchFolders();
const own = (text: string): Strategy => parseStrategy(text, { name: "my.yaml", file: "my.yaml" });
const labels = ({ steps }: Plan): string => steps.map((step) => step.label).join(" ");

function plan(strategy: Strategy, flags: Record<string, string> = {}): Promise<Plan> {
  return planStrategy(strategy, settingsOf(flags), smallStudy(), () => {});
}

describe("the steps", () => {
  test.each([
    [
      "SIR",
      "all_final",
      "modelsearch structural_retries iivsearch iivsearch_retries ruvsearch residual_retries",
    ],
    ["sri", "FINAL", "modelsearch ruvsearch iivsearch retries"],
    ["Rsi", "skip", "ruvsearch modelsearch iivsearch"],
  ])("of %s with the retries strategy %s", async (name, retries, expected) => {
    expect(labels(await plan(readStrategy(name), { "retries-strategy": retries }))).toBe(expected);
  });

  test("keep unique labels when they repeat, and retries that are written out are not doubled", async () => {
    const planned = await plan(own("steps: [iivsearch, retries, iivsearch, iivsearch, retries]"));
    expect(labels(planned)).toBe(
      "iivsearch retries rerun_iivsearch rerun_iivsearch_retries rerun2_iivsearch rerun_retries",
    );
    expect(planned.steps[3]?.options["prefix-name"]).toBe("rerun_iivsearch");
  });
});

describe("the options", () => {
  test("of SIR are AMD's, with a search space for the model's route", async () => {
    const [structural, , iiv] = (await plan(readStrategy("SIR"))).steps;
    expect(structural?.options).toMatchObject({
      algorithm: "reduced_stepwise",
      "search-space": expect.stringContaining("TRANSITS([0,1,3,10],*)"),
    });
    expect(iiv?.options["iiv-strategy"]).toBe("fullblock");
  });

  test("come from a flag, else the step, else the top of the file", async () => {
    const strategy = own(
      "strictness: sigdigs > 1\nretries-strategy: skip\nsteps:\n  - residual\n  - iivsearch: { strictness: sigdigs > 2 }",
    );
    const strictness = ({ steps }: Plan): unknown[] => steps.map((step) => step.options.strictness);
    expect(strictness(await plan(strategy))).toEqual(["sigdigs > 1", "sigdigs > 2"]);
    expect(strictness(await plan(strategy, { strictness: "sigdigs > 3" }))).toEqual([
      "sigdigs > 3",
      "sigdigs > 3",
    ]);
  });

  test("give each step its own part of the run's search space", async () => {
    const flags = { "search-space": "PERIPHERALS(0..1);IIV?(V,EXP)", "retries-strategy": "skip" };
    const { steps } = await plan(own("steps: [structural, iivsearch]"), flags);
    expect(steps.map((step) => step.options["search-space"])).toEqual([
      expect.stringMatching(/^PERIPHERALS(?!.*IIV)/),
      expect.stringMatching(/^IIV\?[^;]*$/),
    ]);
  });

  test("are the same from a file as Windows saves it and a person types it", async () => {
    const file = join(scratch(), "typed.yml");
    const typed = "\ufeffSteps:\r\n- ModelSearch:\r\n- IIVsearch:\r\n    IIV_Strategy:\u00a0FullBlock\r\n";
    writeFileSync(file, Buffer.from(typed, "utf16le"));
    const clean = own("steps:\n  - structural\n  - iivsearch: { iiv-strategy: fullblock }");
    expect((await plan(readStrategy(file))).steps).toEqual((await plan(clean)).steps);
  });
});

describe("a refusal names the line and the cause", () => {
  test.each([
    ["steps:\n  - structural\n  - residul", /line 3: There is no step "residul".\nDid you mean residual/],
    ["steps:\n  - structural\n  - structsearch", /line 3: The step structsearch needs .*\nGive --modeltype/],
    ["step:\n  - structural", /line 1: .*no key "step".\nDid you mean steps/],
    ["steps:\n  - residual:\n      p-valu: 0.01", /line 3: .*no option "p-valu".\nDid you mean p-value/],
    ["steps:\n  - residual:\n      p-value: 2", /line 3: p-value: It must be below 1, not 2/],
    ["steps:\n  - residual:\n      groups: many", /line 3: groups: It must be a number, not "many"/],
    ["steps:\n  - residual\n  - iivsearch: { iiv-strategy: fulblock }", /line 3: .*Did you mean fullblock/],
    ["steps:\n  - residual:\n    groups: 3", /line 3: "groups" stands beside the step residual/],
    ["steps:\n  - residual:\n      max-iter: 1\n      max_iter: 2", /line 4: "max-iter" is given twice/],
    [
      "steps:\n  - structural:\n      algorithm: exhaustive\n      search-space: LAGTIM(ON)",
      /line 4: .*LAGTIME/s,
    ],
    ["steps:\n  - residual\nstrictness: sigdig > 1", /line 3: .*sigdigs/s],
    ["steps: [structural, iivsearch]\nsearch-space: LAGTIM(ON)", /line 2: .*LAGTIME/s],
    ["steps: [residual]\nsearch-space: LAGTIME(ON)", /line 2: No step .* uses the LAGTIME statement/],
    ["steps: [structural]\nsearch-space: ABSORPTION([INST,FO])", /line 2: The route is oral/],
    ["steps: [structural]\nsearch-space: COVARIATE(QP1,WT,POW)", /line 2: .*no parameter QP1/],
    ["steps:\n\t- structural", /line 2: This is not valid YAML/],
    ["steps:\n  - *missing", /line 2: .*no such anchor/],
    ["steps: []", /line 1: .*at least one step/],
    ["", /line 1: A strategy is a mapping/],
  ])("%j", async (text, message) => {
    const planning = async (): Promise<Plan> => plan(own(text));
    await expect(planning).rejects.toThrow(InputError);
    await expect(planning).rejects.toThrow(message);
  });
});
