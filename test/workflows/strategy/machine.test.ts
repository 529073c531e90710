import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { assign, setup } from "xstate";
import { z } from "zod";
import { openContext } from "../../../contexts/context.ts";
import type { Fitter } from "../../../src/fitting/fitter.ts";
import type { Model } from "../../../src/model/model.ts";
import { withInitialEstimates } from "../../../src/model/parameters.ts";
import { executeRun, type RunOutcome } from "../../../workflows/execute-run.ts";
import { openRun } from "../../../workflows/open-run.ts";
import {
  defineTool,
  fitCandidates,
  isFitted,
  StepFailure,
  type ToolInput,
  type ToolOutput,
} from "../../../workflows/tool.ts";
import { FakeFitter, fakeFit } from "../../support/fake-fitter.ts";
import { scratchFolders } from "../../support/scratch.ts";
import { smallStudy } from "../../support/small-study.ts";

const scratch = scratchFolders();
const options = z.strictObject({ values: z.array(z.number()), strictness: z.string().optional() });
type Options = z.output<typeof options>;

/** Tries the given values of clearance, and selects the lowest objective. */
const tryValues = defineTool({
  name: "try",
  options,
  check: () => {},
  machine: setup({
    types: {
      input: {} as ToolInput<Options>,
      context: {} as ToolInput<Options> & ToolOutput,
      output: {} as ToolOutput,
    },
    actors: { fitCandidates },
  }).createMachine({
    context: ({ input }) => ({ ...input, selected: input.input }),
    initial: "fitting",
    states: {
      fitting: {
        entry: ({ context }) => context.services.log("info", `Trying ${context.options.values}.`),
        invoke: {
          src: "fitCandidates",
          input: ({ context: { services, input, options } }) => ({
            services,
            candidates: options.values.map((POP_CL) => ({
              model: {
                ...withInitialEstimates(input.model, { POP_CL }),
                name: `cl${POP_CL}`,
                description: `CL ${POP_CL}`,
              },
              parent: "input",
            })),
          }),
          onDone: {
            target: "done",
            actions: assign(({ context, event }) => {
              if (!event.output.some(isFitted)) throw new StepFailure("Nothing could be fitted.");
              const ranked = [context.input, ...event.output.filter(isFitted)].sort(
                (a, b) => a.result.ofv - b.result.ofv,
              );
              const models = ranked.map(({ model, result }, index) => ({
                name: model.name,
                value: result.ofv,
                rank: index + 1,
                reason: "",
              }));
              context.services.rank({ title: "Values", criterion: "OFV", models });
              return { selected: ranked[0]! };
            }),
          },
        },
      },
      done: { type: "final" },
    },
    output: ({ context }) => ({ selected: context.selected }),
  }),
});

const threeSteps: Options[] = [{ values: [3, 5] }, { values: [6, 5] }, { values: [2, 7] }];

async function run(
  folder: string,
  fitter: Fitter,
  steps = threeSteps,
  model: Model = smallStudy(),
): Promise<RunOutcome> {
  const plan = {
    strategy: "test",
    steps: steps.map((options, index) => ({ label: `s${index + 1}`, tool: "try", options })),
  };
  const opened = openRun({ folder, plan, model, seed: 1, files: [], warnings: [] });
  try {
    return await executeRun(opened, { fitter, tools: [tryValues] });
  } finally {
    opened.context.close();
  }
}

function record(folder: string): { log: string[]; models: unknown; rankings: unknown } {
  const context = openContext(folder, "read");
  const log = context.log.read().filter(({ path, level }) => path !== "run" && level !== "error");
  const rankings = ["s1", "s2", "s3"].map((label) => context.steps.rankings(label));
  const models = context.models.list();
  context.close();
  return { log: log.map(({ level, path, message }) => `${level} ${path} ${message}`), models, rankings };
}

test("each step starts from the selection before it, and a model is fitted once", async () => {
  const folder = scratch();
  const { results, fits } = await run(folder, new FakeFitter());
  expect(results.steps.map(({ ofvChange }) => ofvChange)).toEqual([null, -1, 0, -1]);
  expect(results.steps).toMatchObject([
    { tool: "start", model: "start", description: "Small oral study", ofv: 4, nParams: 6, changed: true },
    { tool: "s1", model: "cl3", description: "CL 3", ofv: 3, nParams: 6, changed: true },
    { tool: "s2", model: "cl3", description: "", ofv: 3, nParams: 6, changed: false },
    { tool: "s3", model: "cl2", description: "CL 2", ofv: 2, nParams: 6, changed: true },
  ]);
  expect(fits).toEqual({ run: 7, reused: 1, failed: 0 });
  expect(JSON.parse(readFileSync(join(folder, "results.json"), "utf8"))).toEqual(results);
  expect(readFileSync(join(folder, "final.ctl"), "utf8")).toMatch(/\(0, ?3\).*POP_CL/);
});

test("a run that breaks down at any fit resumes to the same record, repeating no fit", async () => {
  const whole = scratch();
  const expected = await run(whole, new FakeFitter());
  for (let limit = 0; limit < expected.fits.run; limit++) {
    const folder = scratch();
    let done = 0;
    const breaking = new FakeFitter((model, settings) => {
      if (done === limit) throw new Error("Power cut.");
      done++;
      return fakeFit(model, settings);
    });
    await expect(run(folder, breaking)).rejects.toThrow("Power cut.");
    expect(existsSync(join(folder, "results.json"))).toBe(false);

    const resumed = await run(folder, new FakeFitter());
    expect(resumed.results).toEqual(expected.results);
    expect(resumed.fits).toEqual({
      run: expected.fits.run - limit,
      reused: expected.fits.reused + limit,
      failed: 0,
    });
    expect(record(folder)).toEqual(record(whole));
  }
});

describe("standard errors", () => {
  const asked = (fitter: FakeFitter): FakeFitter["requests"] =>
    fitter.requests.filter(({ settings }) => settings?.uncertainty);

  test("are computed once, at the final estimates, and leave the fit as it was", async () => {
    const fitter = new FakeFitter();
    const { results } = await run(scratch(), fitter);
    expect(asked(fitter).map(({ model, settings }) => [model.thetas[0]?.init, settings])).toEqual([
      [3, { evaluate: true, uncertainty: true }],
    ]);
    expect(results.final).toMatchObject({
      ofv: 2,
      termination: "converged",
      standardErrors: { POP_CL: 0.5 },
    });
  });

  test("are not computed without a covariance step", async () => {
    const fitter = new FakeFitter();
    const { results } = await run(scratch(), fitter, threeSteps, { ...smallStudy(), covariance: null });
    expect([asked(fitter), results.final.standardErrors]).toEqual([[], null]);
  });

  test("are computed for every fit when a strictness needs them", async () => {
    const fitter = new FakeFitter();
    await run(scratch(), fitter, [{ values: [3] }, { values: [2], strictness: "rse < 0.4" }]);
    expect(fitter.requests.map(({ settings }) => settings)).toEqual(Array(3).fill({ uncertainty: true }));
  });
});

describe("a fit that fails", () => {
  const failingAt = (value: number): FakeFitter =>
    new FakeFitter((model, settings) =>
      model.thetas[0]?.init === value
        ? { status: "failed", reason: "no objective", seconds: 0 }
        : fakeFit(model, settings),
    );

  test("costs one candidate, with its reason in the log", async () => {
    const folder = scratch();
    const { results, fits } = await run(folder, failingAt(7));
    expect([results.final.ofv, fits.failed]).toEqual([2, 1]);
    expect(record(folder).log).toContain("warning s3/@cl7 cl7 (CL 7) could not be fitted: no objective.");
  });

  test("is reused on resuming, unless it is the start model's", async () => {
    const folder = scratch();
    await expect(run(folder, failingAt(4))).rejects.toThrow("start model could not be fitted");
    const breaking = new FakeFitter((model) => {
      if (model.name === "cl7") throw new Error("Power cut.");
      return model.name === "cl2" ? { status: "failed", reason: "too slow", seconds: 0 } : fakeFit(model);
    });
    await expect(run(folder, breaking)).rejects.toThrow("Power cut.");
    const context = openContext(folder, "read");
    expect(context.models.get("s3", "cl2")?.result?.status).toBe("failed");
    context.close();
    expect((await run(folder, new FakeFitter())).results.final.ofv).toBe(3);
  });

  test("ends the run when it is the start model's, or leaves a step without a result", async () => {
    await expect(run(scratch(), failingAt(4))).rejects.toThrow(
      /start model could not be fitted: no objective/,
    );
    await expect(run(scratch(), failingAt(3), [{ values: [3] }])).rejects.toThrow(StepFailure);
  });
});
