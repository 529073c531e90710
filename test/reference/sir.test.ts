import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { loadModel } from "../../src/nonmem/load.ts";
import { amdJson } from "../bin/amd.ts";
import { readExpected, referencePath } from "./reference.ts";

const folder = mkdtempSync(join(tmpdir(), "amd-sir-"));
const ours = { run: undefined, models: [] };

beforeAll(async () => {
  const model = referencePath("searches", "moxonidine-amd", "base.ctl");
  ours.run = await amdJson(folder, "run", "--model", model, "--strategy", "SIR", "--seed", "1");
  ours.models = await amdJson(folder, "models");
});
afterAll(() => rmSync(folder, { recursive: true }));

const isStructural = ({ name }) => name.startsWith("modelsearch_run");
const featureSet = ({ description }) => description.split(";").sort().join(";");

it("fits all 33 structural candidates as well as NONMEM did, and those that it could not", () => {
  const recorded = readExpected("searches", "moxonidine-amd").candidates.filter(isStructural);
  const candidates = ours.models.filter(isStructural);
  expect(candidates.map(featureSet).sort()).toEqual(recorded.map(featureSet).sort());
  for (const candidate of candidates) {
    expect.soft(candidate.ofv, candidate.description).toBeTypeOf("number");
    expect.soft(candidate.rank, candidate.description).toBeTypeOf("number");
  }
  for (const { description, ofv } of recorded.filter((candidate) => candidate.ofv !== null)) {
    const allowed = /LAGTIME|ZO/.test(description) ? 1 : 0.1;
    const candidate = candidates.find((each) => each.description === description);
    expect.soft(candidate.ofv - ofv, description).toBeLessThanOrEqual(allowed);
  }
});

it("ends at the recorded model or a better one", () => {
  expect(ours.run.fits.failed).toBe(0);
  expect(ours.run.final.ofv).toBeLessThanOrEqual(-2946.9);
});

it("exports every structural candidate as a control stream with the same OFV", async () => {
  for (const { name, ofv } of ours.models.filter(isStructural)) {
    await amdJson(folder, "export", "--name", name, "--out", name);
    const exported = loadModel(join(folder, name, "model.ctl"));
    expect.soft(estimate(exported, { evaluate: true }).ofv, name).toBeCloseTo(ofv, 4);
  }
});
