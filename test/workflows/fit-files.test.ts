import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { checkOutFolder, writeFitFiles } from "../../workflows/fit-files.ts";
import { modelFrom } from "../support/models.ts";

const modelWith = (file: string) =>
  modelFrom(
    `$PROBLEM\n$INPUT ID DV\n$DATA d.csv\n$PRED\nY = THETA(1) + ETA(1) + EPS(1)
$THETA 2\n$OMEGA 1\n$SIGMA 1\n$EST METHOD=1\n$TABLE ID FILE=${file}\n`,
    "1,3\n2,1",
  );

let folder = "";
const read = (name: string) => readFileSync(join(folder, name), "utf8");
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "amd-"));
});
afterEach(() => rmSync(folder, { recursive: true }));

it("renames a table that would replace the data, in the control stream too", () => {
  const model = modelWith("model.csv");
  const warnings: string[] = [];
  writeFitFiles(folder, model, estimate(model, { evaluate: true }), [], (message) => warnings.push(message));
  expect(warnings).toEqual([expect.stringContaining("table1-model.csv")]);
  expect(read("model.ctl")).toContain("FILE=table1-model.csv");
  expect(read("table1-model.csv")).toMatch(/^TABLE NO/);
  expect(read("model.csv")).not.toMatch(/^TABLE NO/);
});

it("refuses a table that would replace an input, before the fit", () => {
  writeFileSync(join(folder, "d.csv"), "1,3");
  expect(() => checkOutFolder(folder, modelWith("d.csv"), [join(folder, "d.csv")])).toThrow(
    /overwrite this input/,
  );
});

it("reports shrinkage, and removes an earlier fit's covariance matrix", () => {
  writeFileSync(join(folder, "model.cov"), "");
  const model = modelWith("sdtab");
  writeFitFiles(folder, model, estimate(model, { evaluate: true }), [], () => {});
  expect(existsSync(join(folder, "model.cov"))).toBe(false);
  // The modes are ±0.5, and so are the residuals.
  expect(JSON.parse(read("results.json"))).toMatchObject({
    etaShrinkage: { ETA1: expect.closeTo(100 * (1 - Math.SQRT1_2), 4) },
    epsilonShrinkage: { EPS1: expect.closeTo(50, 4) },
  });
});
