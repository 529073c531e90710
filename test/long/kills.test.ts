import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createRandom } from "../../src/engine/random.ts";
import type { FitCounts } from "../../workflows/strategy/recorder.ts";
import { amdJson, type Ended, smallRun, start, withStudy } from "../bin/amd.ts";
import { query, recordOf } from "../bin/context-record.ts";
import { scratchFolders } from "../support/scratch.ts";

const scratch = scratchFolders();
const random = createRandom(1, "kills");
const command = [...smallRun, "--seed", "11", "--context", "run"];
const kills = 50;

interface Pace {
  /** In milliseconds, until a run says its first word. */
  readonly opening: number;
  /** In milliseconds, from then to its end. */
  readonly working: number;
}

async function undisturbedRun(folder: string): Promise<Pace & { readonly fits: FitCounts }> {
  const began = performance.now();
  const { ended, saying } = start(folder, ...command, "--jobs", "1", "--json");
  await saying(/Running/);
  const opening = performance.now() - began;
  const { stdout } = await ended;
  return { opening, working: performance.now() - began - opening, fits: JSON.parse(stdout).fits };
}

/** One kill in five falls about when the context is created or opened, and the others among the fits. */
async function killedRun(folder: string, { opening, working }: Pace): Promise<Ended> {
  const [isEarly, share, jobs] = [random.uniform() < 0.2, random.uniform(), random.uniform() < 0.5 ? 1 : 2];
  const { child, ended, saying } = start(folder, ...command, "--jobs", String(jobs), "--verbose");
  onTestFinished(() => void child.kill("SIGKILL"));
  // A run that has only its files left to write ends without a word.
  if (!isEarly) await saying(/\S/).catch(() => {});
  const delay = isEarly ? opening * (0.7 + 0.4 * share) : 0.5 * working * share;
  const timer = setTimeout(() => child.kill("SIGKILL"), delay);
  return ended.finally(() => clearTimeout(timer));
}

/** Looks at a copy, so that it is the next run that has to recover what the kill left. */
function inspect(context: string): { readonly fits: unknown[]; readonly fitted: unknown[] } {
  if (!existsSync(context)) return { fits: [], fitted: [] };
  const copy = scratch();
  cpSync(context, copy, { recursive: true });
  expect(query(copy, "PRAGMA integrity_check")).toEqual([["ok"]]);
  expect(query(copy, "PRAGMA foreign_key_check")).toEqual([]);
  return {
    fits: query(copy, "SELECT key, result FROM fits ORDER BY rowid"),
    fitted: query(copy, "SELECT name FROM models JOIN fits ON key = fit_key").flat(),
  };
}

test(`${kills} kills at seeded moments damage no context, lose no fit and change no result`, async () => {
  const reference = withStudy(scratch());
  const undisturbed = await undisturbedRun(reference);
  const expected = recordOf(join(reference, "run"));
  let killed = 0;
  let toldInAll = 0;

  while (killed < kills) {
    const folder = withStudy(scratch());
    const context = join(folder, "run");
    let stored: unknown[] = [];
    while (killed < kills && !existsSync(join(context, "results.json"))) {
      const { code, signal, stderr } = await killedRun(folder, undisturbed);
      if (signal === "SIGKILL") killed++;
      else expect(code, stderr).toBe(0);

      const { fits, fitted } = inspect(context);
      // A result holds the time that it took, so a fit that was lost and done again would differ.
      expect(fits.slice(0, stored.length)).toEqual(stored);
      const told = [...stderr.matchAll(/^ +(\w+).*: OFV \S+, \S+ \([\d.]+ s\)$/gm)].map(([, name]) => name);
      expect(fitted).toEqual(expect.arrayContaining(told));
      expect(fits.length - stored.length).toBeGreaterThanOrEqual(told.length);
      toldInAll += told.length;
      stored = fits;
    }
    const { fits } = await amdJson<{ fits: FitCounts }>(folder, ...command);
    expect(fits.run).toBe(undisturbed.fits.run - stored.length);
    expect(recordOf(context)).toEqual(expected);
  }
  expect(toldInAll).toBeGreaterThan(0);
});
