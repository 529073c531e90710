import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openContext } from "../../contexts/context.ts";
import { schemaVersion } from "../../contexts/schema.ts";
import type { RunResults } from "../../workflows/results.ts";
import { amdJson } from "../bin/amd.ts";
import { query } from "../bin/context-record.ts";
import { scratchFolders } from "../support/scratch.ts";

const scratch = scratchFolders();

function copyOfFixture(): string {
  const folder = scratch();
  copyFileSync(new URL("version-1/context.db", import.meta.url), join(folder, "context.db"));
  return folder;
}

test("a context of version 1 opens, with all that it holds", () => {
  const folder = copyOfFixture();
  expect(query(folder, "PRAGMA user_version")).toEqual([[1]]);
  const context = openContext(folder, "read");
  const { seed, model } = context.run.inputs();
  expect([seed, model.dataset.length, context.fits.count()]).toEqual([11, 108, 12]);
  expect(context.models.list().filter(({ status }) => status === "pending")).toHaveLength(6);
  context.close();
  expect(query(folder, "PRAGMA user_version")).toEqual([[schemaVersion]]);
});

test("it resumes from its unfinished step, and finds the model that its data were simulated from", async () => {
  const folder = copyOfFixture();
  const finishedSteps = "SELECT label, selected FROM finished_steps ORDER BY id";
  const before = query(folder, finishedSteps);
  const { steps, final } = await amdJson<RunResults>(folder, "resume", ".", "--jobs", "1");

  expect(query(folder, finishedSteps).slice(0, 3)).toEqual(before);
  // To the last bit, because it is the stored fit.
  expect(steps[1]?.ofv).toBe(-329.5574752488682);
  expect(steps.find(({ tool }) => tool === "iivsearch")?.description).toBe("[CL]+[V]");
  expect(final.features).toBe("ABSORPTION(FO);ELIMINATION(FO);LAGTIME(ON)");
  expect(final.ofv).toBeCloseTo(-329.557, 2);
  expect(readFileSync(join(folder, "final.ctl"), "utf8")).toContain("ALAG1");
});
