import { expect, it } from "vitest";
import { amdJson } from "../bin/amd.ts";
import { scratchFolders } from "../support/scratch.ts";
import { readExpected, referencePath } from "./reference.ts";

const scratchFolder = scratchFolders();

it("ends the recorded default run as well as Pharmpy, from the CSV and without initial estimates", async () => {
  const { options, inputs, steps } = readExpected("searches", "moxonidine-amd");
  const flags = Object.entries(options)
    .filter(([key]) => !key.endsWith("_init"))
    .flatMap(([key, value]) => [`--${key.replaceAll("_", "-")}`, String(value)]);
  const data = referencePath("searches", "moxonidine-amd", inputs.dataset);
  const run = await amdJson(scratchFolder(), "run", "--data", data, ...flags, "--seed", "1");

  expect(run.steps.map(({ tool }) => tool)).toEqual(steps.map(({ tool }) => tool));
  expect(run.final.bic).toBeLessThanOrEqual(-3088.6);
  expect(run.final.features).toMatch(/COVARIATE\(CL,RF,(LIN|EXP)\)/);
  expect(run.final.features).toContain("COVARIATE(CL,WT,POW)");
  expect(run.final.standardErrors).not.toBeNull();
  expect(run.fits.failed).toBe(0);
});
