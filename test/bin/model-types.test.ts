import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tmddStudies } from "../../bench/recovery/model-types/tmdd.ts";
import { estimate } from "../../src/engine/estimate.ts";
import { eventsOf } from "../../src/model/model.ts";
import { loadModel } from "../../src/nonmem/load.ts";
import type { CheckReport } from "../../workflows/check-report.ts";
import type { RunResults } from "../../workflows/results.ts";
import type { FitCounts } from "../../workflows/strategy/recorder.ts";
import { scratchFolders } from "../support/scratch.ts";
import { drugModel, twoAnalytes } from "../support/two-analytes.ts";
import { amd, amdJson, start } from "./amd.ts";

const scratch = scratchFolders();

type Results = RunResults & { readonly fits: FitCounts };

/** Every kind of step, each at its smallest. */
const everyStep = `retries-strategy: skip
steps:
  - structural
  - iivsearch: { iiv-strategy: no_add, correlation-algorithm: skip }
  - residual: { max-iter: 1, groups: 2 }
  - iovsearch
  - allometry
  - covariates
`;

function folderWith(csv: string, strategy = everyStep): string {
  const folder = scratch();
  writeFileSync(join(folder, "study.csv"), csv);
  writeFileSync(join(folder, "pk.ctl"), drugModel);
  writeFileSync(join(folder, "steps.yaml"), strategy);
  return folder;
}

const common = "--data study.csv --strategy steps.yaml --context run --seed 1".split(" ");

/** Runs, and holds the run to its forecast and its export to its result. */
async function run(folder: string, ...flags: string[]): Promise<Results> {
  const forecast = await amdJson<CheckReport>(folder, "check", ...common, ...flags);
  const results = await amdJson<Results>(folder, "run", ...common, ...flags);
  const { steps, final, fits } = results;
  expect(steps.slice(1).map(({ tool }) => tool)).toEqual(forecast.steps.map(({ tool }) => tool));
  expect(fits.run + fits.reused).toBeGreaterThanOrEqual(forecast.fits.least);
  expect(fits.run + fits.reused).toBeLessThanOrEqual(forecast.fits.most);
  expect(steps.flatMap(({ tool, ofvChange }) => (ofvChange === null ? tool : []))).toEqual([
    "start",
    "structsearch",
  ]);

  const exported = loadModel(join(folder, "run", "final.ctl"));
  expect(eventsOf(exported).observationCount).toBe(steps.at(-1)?.observations);
  expect(estimate(exported, { evaluate: true })).toMatchObject({ ofv: expect.closeTo(final.ofv, 1) });
  return results;
}

test("pkpd from data develops the PK model, fixes it, and then the effect", async () => {
  const folder = folderWith(twoAnalytes("effect"));
  const flags = "--modeltype pkpd --occasion OCC --search-space PERIPHERALS(0);DIRECTEFFECT([LINEAR,EMAX])";
  const { steps, final } = await run(folder, ...flags.split(" "));
  expect(steps.map(({ tool }) => tool).join(" ")).toMatch(
    /pk_iovsearch pk_allometry pk_covsearch structsearch iivsearch ruvsearch iovsearch covsearch$/,
  );
  expect([steps[0]?.observations, steps.at(-1)?.observations]).toEqual([96, 216]);
  expect(final.features).toMatch(/DIRECTEFFECT\(EMAX\)/);
  expect(final.summary.effect).toBe("direct Emax effect");
  expect(Math.abs((final.estimates.POP_EC_50 ?? 0) / 2 - 1)).toBeLessThan(0.25);

  await amd(folder, ..."export run --name pk_covsearch --out pk".split(" "));
  for (const { name, init } of loadModel(join(folder, "pk", "model.ctl")).thetas)
    expect(final.estimates[name]).toBeCloseTo(init, 4);
  const { stdout } = await amd(folder, "resume", "run");
  expect(stdout).toMatch(/structsearch +[\d.]+ +new data/);
  expect(stdout).toMatch(/drug \(DVID 1\): proportional.*effect \(DVID 2\): proportional/s);
});

test("drug_metabolite goes through every step, and resumes across structsearch to the same result", async () => {
  const flags = "--model pk.ctl --modeltype drug_metabolite --occasion OCC".split(" ");
  flags.push("--search-space", "PERIPHERALS(0);METABOLITE(BASIC);COVARIATE?([CL,CLM],WT,EXP)");
  const [whole, broken] = [folderWith(twoAnalytes("metabolite")), folderWith(twoAnalytes("metabolite"))];
  const { final } = await run(whole, ...flags);
  expect(final.features).toMatch(/^ABSORPTION\(INST\);ELIMINATION\(FO\);METABOLITE\(BASIC\)/);
  expect(final.summary.metabolite).toMatch(/^1 compartment/);

  for (const step of [/\nstructsearch\n/, /\nruvsearch_metabolite\n/]) {
    const started = start(broken, "run", ...common, ...flags, "--jobs", "1");
    await started.saying(step);
    started.child.kill("SIGKILL");
    await started.ended;
  }
  await amdJson(broken, "resume", "run");
  for (const file of ["results.json", "final.ctl", "final.csv"])
    expect(readFileSync(join(broken, "run", file), "utf8")).toBe(
      readFileSync(join(whole, "run", file), "utf8"),
    );
});

test("tmdd brings in the target, and searches the error of each variable", async () => {
  const strategy = "retries-strategy: skip\nsteps: [{ residual: { max-iter: 1, groups: 2 } }, structural]";
  const folder = folderWith(tmddStudies[0]?.simulate(4, 1).csv ?? "", strategy);
  const flags = "--modeltype tmdd --dv-types drug=1,target_tot=2 --search-space ELIMINATION(MIX-FO-MM)";
  const { steps, final } = await run(folder, ...flags.split(" "));
  expect(steps.at(-1)?.tool).toBe("ruvsearch_target_tot");
  expect(final.summary.target).toMatch(/turnover of the target/);
  expect(final.summary.residualError).toMatch(/drug \(DVID 1\): .*; target_tot \(DVID 2\): /);
});

test("structsearch alone fits the PK model to the drug's observations first", async () => {
  const flags = "structsearch --type pkpd --model pk.ctl --search-space DIRECTEFFECT(EMAX)".split(" ");
  const { steps } = await amdJson<Results>(folderWith(twoAnalytes("effect")), ...flags);
  expect(steps).toMatchObject([{ observations: 96 }, { observations: 216, description: "DIRECT_EMAX" }]);
});
