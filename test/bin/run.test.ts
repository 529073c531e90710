import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import type { LogEntry } from "../../contexts/log-store.ts";
import type { ModelRow } from "../../contexts/ranked-models.ts";
import type { FitSummary } from "../../workflows/fit-files.ts";
import type { RunResults } from "../../workflows/results.ts";
import type { FitCounts } from "../../workflows/strategy/recorder.ts";
import { scratchFolders } from "../support/scratch.ts";
import { studyData, studyModel } from "../support/small-study.ts";
import { amd, amdJson, smallRun, smallSpace, start, withStudy } from "./amd.ts";

type Printed = RunResults & { readonly context: string; readonly fits: FitCounts };

const scratch = scratchFolders();
const folder = withStudy(scratch());
let run: Printed;

beforeAll(async () => {
  run = await amdJson(folder, ...smallRun);
});

describe("a run", () => {
  test("takes every step and finds the lag that the data have", () => {
    expect(run.steps.map((step) => step.tool).join(" ")).toBe(
      "start modelsearch structural_retries iivsearch iivsearch_retries ruvsearch residual_retries",
    );
    expect(run.context).toBe("amd1");
    expect(run.final.features).toContain("LAGTIME(ON)");
    expect(run.final.ofv).toBe(run.steps.at(-1)?.ofv);
    expect(run.final.estimates.POP_CL).toBeGreaterThan(4);
    expect(run.final.estimates.POP_CL).toBeLessThan(6);
    expect(run.final.standardErrors?.POP_CL).toBeGreaterThan(0);
  });

  test("leaves a final model that starts at its estimates, and its results", async () => {
    const { context, fits, ...results } = run;
    expect(JSON.parse(readFileSync(join(folder, context, "results.json"), "utf8"))).toEqual(results);
    const evaluated = await amdJson<FitSummary>(folder, "fit", "amd1/final.ctl", "--evaluate");
    expect(evaluated.ofv).toBeCloseTo(run.final.ofv, 3);
  });

  test("that has finished prints its tables again without fitting, keeping the seed that it drew", async () => {
    const { code, stdout } = await amd(folder, ...smallRun, "--context", "amd1");
    expect(code).toBe(0);
    expect(stdout).toMatch(/modelsearch +-?\d+\.\d\d +-\d+\.\d\d +\d+ +LAGTIME\(ON\)/);
    expect(stdout).toMatch(/POP_CL +THETA1 +\d\.\d{3} +\d+\.\d%/);
    expect(stdout).not.toContain("\x1b");
    const fits = { run: 0, reused: run.fits.run + run.fits.reused, failed: 0 };
    expect(await amdJson(folder, "resume")).toEqual({ ...run, fits });
  });

  test("is not taken up with other options, another model or other data", async () => {
    writeFileSync(join(folder, "other.ctl"), studyModel.replace("(0,40)", "(0,45)"));
    writeFileSync(join(folder, "other.csv"), studyData.replace("2,0,100,0", "2,0,200,0"));
    const changes = [
      "--model",
      "other.ctl",
      "--data",
      "other.csv",
      "--seed",
      "0",
      "--strictness",
      "sigdigs > 2",
    ];
    const { code, stderr } = await amd(folder, ...smallRun, "--context", "amd1", ...changes);
    expect(code).toBe(2);
    expect(stderr).toContain(`the seed was ${run.seed} and is now 0`);
    expect(stderr).toMatch(/strictness .* is now sigdigs > 2/);
    expect(stderr).toContain("POP_V was 40 and is now 45");
    expect(stderr).toContain("AMT was 100 and is now 200 (other.csv, line 11)");
  });

  test("of one tool has a context of its own", async () => {
    const flags = [
      "--model",
      "base.ctl",
      "--search-space",
      smallSpace,
      "--algorithm",
      "Exhaustive",
      "--quiet",
    ];
    const single = await amdJson<Printed>(withStudy(scratch()), "modelsearch", ...flags);
    expect(single.steps).toMatchObject([
      { tool: "start" },
      { tool: "modelsearch", description: "LAGTIME(ON)" },
    ]);
  });
});

describe("looking at a run", () => {
  test("models ranks each step's candidates, the selected one first", async () => {
    const models = await amdJson<ModelRow[]>(folder, "models");
    for (const step of run.steps) {
      const first = models.find((model) => model.tool === step.tool);
      expect(first).toMatchObject({ rank: 1, ofv: step.ofv, nParams: step.nParams, selected: true });
    }
    const criteria = models.flatMap(({ tool, rank, criterion }) =>
      tool === "modelsearch" && rank ? [criterion!] : [],
    );
    expect(criteria).toEqual(criteria.toSorted((a, b) => a - b));
    expect((await amd(folder, "models", "--step", "modelsearch")).stdout).toMatch(/\* +1 +modelsearch_run1 /);
  });

  test("log tells every step, and filters by step and level", async () => {
    const log = await amdJson<LogEntry[]>(folder, "log");
    expect(log.map((entry) => entry.path)).toEqual(
      expect.arrayContaining(run.steps.map((step) => step.tool)),
    );
    expect(log.some((entry) => entry.level === "debug")).toBe(false);
    const detail = await amdJson<LogEntry[]>(
      folder,
      "log",
      "amd1",
      "--step",
      "modelsearch",
      "--level",
      "DEBUG",
    );
    expect(detail.every((entry) => entry.path.startsWith("modelsearch"))).toBe(true);
    expect(detail.map((entry) => entry.path)).toContain("modelsearch/@modelsearch_run2");
  });

  test("export writes a candidate that gives its OFV again", async () => {
    const models = await amdJson<ModelRow[]>(folder, "models");
    const candidate = models.find((model) => model.name === "modelsearch_run1");
    await amdJson(folder, "export", "--name", "modelsearch_run1", "--out", "out");
    const evaluated = await amdJson<FitSummary>(folder, "fit", "out/model.ctl", "--evaluate");
    expect(evaluated.ofv).toBeCloseTo(candidate!.ofv!, 3);
  });

  test.each([
    [["export", "--name", "input", "--out", "x"], /Several steps .*\n.*iivsearch\/input/],
    [["export", "--name", "modelsearch_rn1", "--out", "x"], /Did you mean modelsearch_run1/],
    [["export", "--out", "amd1"], /This folder is a context/],
    [["log", "--step", "ivsearch"], /Did you mean iivsearch/],
  ])("%j is refused", async (args, message) => {
    expect(await amd(folder, ...args)).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  });

  test("a reader that has gone is no fault", async () => {
    const { child, ended } = start(folder, "log");
    child.stdout.destroy();
    expect(await ended).toMatchObject({ code: 0, stderr: "" });
  });
});

describe("one fit", () => {
  test("prints estimates under NONMEM's labels, and writes only where it is told", async () => {
    const study = withStudy(scratch());
    const fit = await amdJson<FitSummary>(study, "fit", "base.ctl", "--out", "out");
    expect(fit).toMatchObject({
      ofv: run.steps[0]?.ofv,
      minimizationSuccessful: true,
      individuals: 12,
      observations: 96,
    });
    const labels = ["THETA1", "THETA2", "THETA3", "OMEGA(1,1)", "OMEGA(2,2)", "SIGMA(1,1)"];
    expect([Object.keys(fit.estimates), Object.keys(fit.standardErrors ?? {})]).toEqual([labels, labels]);
    expect(readdirSync(study).sort()).toEqual(["base.ctl", "out", "study.csv"]);
    expect(readdirSync(join(study, "out"))).toEqual(
      expect.arrayContaining(["model.ctl", "model.csv", "results.json"]),
    );
  });

  test("never overwrites its input", async () => {
    const study = withStudy(scratch());
    writeFileSync(join(study, "model.csv"), studyData);
    const { code, stderr } = await amd(study, "fit", "base.ctl", "--data", "model.csv", "--out", ".");
    expect([code, stderr]).toEqual([2, expect.stringContaining("would overwrite this input")]);
    expect(readFileSync(join(study, "model.csv"), "utf8")).toBe(studyData);
  });
});
