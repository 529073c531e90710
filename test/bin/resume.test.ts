import { existsSync, renameSync, rmSync, watch } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import type { FitCounts } from "../../workflows/strategy/recorder.ts";
import { scratchFolders } from "../support/scratch.ts";
import { amd, amdJson, type Started, smallRun, start, withStudy } from "./amd.ts";
import { query, recordOf } from "./context-record.ts";

const scratch = scratchFolders();
const command = [...smallRun, "--seed", "11", "--context", "run"];
let expected: { readonly fits: FitCounts; readonly record: unknown };

function storedFits(context: string): number {
  return existsSync(context) ? query(context, "SELECT key FROM fits").length : 0;
}

async function finish(folder: string, context: string, ...args: string[]): Promise<void> {
  const stored = storedFits(join(folder, context));
  const { fits } = await amdJson<{ fits: FitCounts }>(folder, ...args);
  expect(fits).toMatchObject({ run: expected.fits.run - stored, reused: expected.fits.reused + stored });
  expect(recordOf(join(folder, context))).toEqual(expected.record);
}

function startRun(folder: string, ...args: string[]): Started {
  const started = start(folder, ...args, "--verbose");
  onTestFinished(() => void started.child.kill("SIGKILL"));
  return started;
}

async function killAt(pattern: RegExp, folder: string, ...args: string[]): Promise<void> {
  const { child, ended, saying } = startRun(folder, ...args);
  await saying(pattern);
  child.kill("SIGKILL");
  await ended;
}

beforeAll(async () => {
  const folder = withStudy(scratch());
  const { fits } = await amdJson<{ fits: FitCounts }>(folder, ...command, "--jobs", "1");
  expected = { fits, record: recordOf(join(folder, "run")) };
});

test("killed in every step and resumed with other jobs, a run ends the same and repeats no fit", async () => {
  const folder = withStudy(scratch());
  await killAt(/Running/, folder, ...command, "--jobs", "2");
  await killAt(/modelsearch_run1/, folder, "resume", "--jobs", "1");
  await killAt(/structural_retries_run2/, folder, ...command, "--jobs", "3");
  await killAt(/iivsearch_run2/, folder, "resume", "run", "--jobs", "2");
  await killAt(/^ruvsearch$/m, folder, ...command, "--jobs", "1");
  expect(storedFits(join(folder, "run"))).toBeGreaterThan(5);
  await finish(folder, "run", "resume", "--jobs", "4");
});

test("killed while its context is created and while its files are written, likewise", async () => {
  const folder = withStudy(scratch());
  const { child, ended } = startRun(folder, ...command);
  const watcher = watch(folder, () => child.kill("SIGKILL"));
  await ended;
  watcher.close();
  await killAt(/Finished/, folder, ...command);
  await finish(folder, "run", ...command);
});

test("after Ctrl-C, a context resumes though it was moved and its inputs are gone", async () => {
  const folder = withStudy(scratch());
  const { child, ended, saying } = startRun(folder, ...command);
  await saying(/^modelsearch$/m);
  child.kill("SIGINT");
  expect(await ended).toMatchObject({
    code: 130,
    stdout: "",
    stderr: expect.stringMatching(/amd resume run\n$/),
  });

  const elsewhere = scratch();
  renameSync(join(folder, "run"), join(elsewhere, "moved"));
  rmSync(folder, { recursive: true });
  await finish(elsewhere, "moved", "resume", "moved");
});

test("a live run keeps a second one out, and can be read and followed to its end", async () => {
  const folder = withStudy(scratch());
  const { child, ended, saying } = startRun(folder, ...command);
  await saying(/^modelsearch$/m);
  child.kill("SIGSTOP");
  const follower = start(folder, "log", "--follow");
  expect(await amd(folder, "resume")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Another run"),
  });
  expect(await amd(folder, "log")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("The start model has"),
  });
  child.kill("SIGCONT");
  expect((await ended).code).toBe(0);
  expect(await follower.ended).toMatchObject({ code: 0, stdout: expect.stringContaining("Finished.") });
  expect(recordOf(join(folder, "run"))).toEqual(expected.record);
});
