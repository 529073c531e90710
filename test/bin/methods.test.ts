import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { printModel } from "../../src/nonmem/print.ts";
import type { MethodRow } from "../../workflows/estmethod/details.ts";
import type { FitSummary } from "../../workflows/fit-files.ts";
import type { RunResults } from "../../workflows/results.ts";
import { covariateStudy } from "../support/covariate-study.ts";
import { scratchFolders } from "../support/scratch.ts";
import { studyModel } from "../support/small-study.ts";
import { amd, amdJson, withStudy } from "./amd.ts";

type Run = RunResults & { fits: { run: number } };

const scratch = scratchFolders();

function withModel(controlStream: string): string {
  const folder = withStudy(scratch());
  writeFileSync(join(folder, "base.ctl"), controlStream);
  return folder;
}

it("writes a linear model that fits again from its files, and never overwrites its starting etas", async () => {
  const folder = withStudy(scratch());
  const run = await amdJson<Run>(folder, "linearize", "--model", "base.ctl");
  const again = await amdJson<FitSummary>(folder, "fit", "amd1/final.ctl", "--evaluate");
  expect(again.ofv).toBeCloseTo(run.final.ofv, 4);
  expect(run.final.summary).toMatchObject({ structure: "linear in the etas", covariates: "none" });

  const etas = readFileSync(join(folder, "amd1/initial-etas.phi"), "utf8");
  const stream = readFileSync(join(folder, "amd1/final.ctl"), "utf8");
  writeFileSync(join(folder, "model.phi"), etas);
  writeFileSync(
    join(folder, "linear.ctl"),
    stream.replace("initial-etas", "model").replace("final.csv", "amd1/final.csv"),
  );
  const refused = await amd(folder, "fit", "linear.ctl", "--out", ".");
  expect(refused).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/model\.phi.*overwrite this input/s),
  });
  expect(readFileSync(join(folder, "model.phi"), "utf8")).toBe(etas);
  await amdJson(folder, "fit", "linear.ctl", "--out", "out");
  expect((await amdJson<FitSummary>(folder, "fit", "out/model.ctl")).ofv).toBeCloseTo(run.final.ofv, 3);
});

it("compares methods by importance sampling, and shows each one's own OFV and errors", async () => {
  const folder = withStudy(scratch());
  const args = ["--model", "base.ctl", "--algorithm", "exhaustive", "--methods", "fo,foce", "--seed", "1"];
  const errors = ["--parameter-uncertainty-methods", "sandwich"];
  const { steps, final } = await amdJson<Run>(folder, "estmethod", ...args, ...errors);
  const [best, other] = steps[1]!.details!.candidates as MethodRow[];
  expect([best!.description, other!.description]).toEqual(["FOCE,IMP;SANDWICH", "FO,IMP;SANDWICH"]);
  expect(best!.methodOfv).toBeCloseTo(final.ofv, 3);
  expect(best!.ofv).not.toBeCloseTo(final.ofv, 3);
  expect(best!.standardErrors).toEqual(final.standardErrors);
  expect(best!.seconds).toBeGreaterThan(0);
  expect((await amd(folder, "resume")).stdout).toMatch(/Own OFV.*\n +estmethod_run2 +FOCE,IMP;/);
});

it("finds the true covariates by samba-foce, from draws that the workers make", async () => {
  const folder = scratch();
  const { controlStream, data } = printModel(covariateStudy(), { dataFile: "study.csv" });
  writeFileSync(join(folder, "base.ctl"), controlStream);
  writeFileSync(join(folder, "study.csv"), data);
  const args = [
    "--model",
    "base.ctl",
    "--algorithm",
    "samba-foce",
    "--covariates",
    "WT,AGE,SEX",
    "--seed",
    "1",
  ];
  const { steps, fits } = await amdJson<Run>(folder, "covsearch", ...args);
  expect(steps[1]!.description).toBe("(CL-AGE-exp);(V-SEX-cat)");
  expect(fits.run).toBe(4);
});

it("tells of each step of a chain, and of a prior's part in the OFV", async () => {
  const prior =
    "$PRIOR NWPRI\n$THETAP 3 FIX\n$THETAPV 0.25 FIX\n$ESTIMATION METHOD=0\n$ESTIMATION METHOD=COND INTER";
  const folder = withModel(studyModel.replace("$ESTIMATION METHOD=COND INTER", prior));
  const fit = await amdJson<FitSummary>(folder, "fit", "base.ctl");
  expect(fit.estimationSteps).toMatchObject([
    { method: "FO" },
    { method: "FOCE", interaction: true, ofv: fit.ofv },
  ]);
  expect(fit.priorPenalty).toBeCloseTo((fit.estimates.THETA1! - 3) ** 2 / 0.25, 6);
  expect((await amd(folder, "fit", "base.ctl")).stdout).toMatch(
    /FO, then FOCE with interaction.*\nThe prior's part/,
  );
});

it("gives a mixture's probabilities and members", async () => {
  const mixture = "IF (MIXNUM.EQ.2) CL = CL*100\nS2 = V\n$MIX\nNSPOP = 2\nP(1) = 0.8\nP(2) = 0.2";
  const folder = withModel(studyModel.replace("S2 = V", mixture).replace("$COVARIANCE", ""));
  const { subpopulations, priorPenalty } = await amdJson<FitSummary>(folder, "fit", "base.ctl", "--evaluate");
  expect(subpopulations).toEqual([
    { probability: expect.closeTo(0.8, 10), individuals: 12 },
    { probability: expect.closeTo(0.2, 10), individuals: 0 },
  ]);
  expect(priorPenalty).toBeNull();
});

it("fits the problem that --problem names", async () => {
  const second = studyModel.replace(/\$SUBROUTINES.*EPS\(1\)\n/s, "").replace("(0,4)", "(0,6)");
  const folder = withModel(studyModel + second.replace("IGNORE=@", "IGNORE=@ REWIND"));
  const fit = await amdJson<FitSummary>(folder, "fit", "base.ctl", "--problem", "2", "--evaluate");
  expect(fit.estimates.THETA1).toBe(6);
  expect((await amd(folder, "fit", "base.ctl", "--problem", "3")).code).toBe(2);
});
