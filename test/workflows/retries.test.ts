import { expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import type { Fit } from "../../src/model/fit-result.ts";
import { retries } from "../../workflows/retries/tool.ts";
import { runTool, script } from "../support/run-tool.ts";
import { smallStudy } from "../support/small-study.ts";

const model = smallStudy();
const clearances = async (options: object, seed = 1) => {
  const { candidates } = await runTool(
    retries,
    model,
    options,
    script({ input: { estimates: { POP_CL: 8 } } }),
    seed,
  );
  return candidates.map(({ model }) => model.thetas[0]!.init);
};

it("draws each start from the seed and its own number alone", async () => {
  const five = await clearances({});
  expect(new Set(five).size).toBe(5);
  expect(await clearances({ "number-of-candidates": 2 })).toEqual(five.slice(0, 2));
  expect(await clearances({}, 2)).not.toEqual(five);
});

it("scatters around the final estimates, or the initial ones", async () => {
  for (const value of await clearances({})) expect(Math.abs(Math.log(value / 8))).toBeLessThan(0.01);
  for (const value of await clearances({ "use-initial-estimates": true })) expect(value).toBeCloseTo(4, 1);
});

it("selects the lowest OFV that passes strictness, and never by noise", async () => {
  const winner = async (answers: Parameters<typeof script>[0]) =>
    (await runTool(retries, model, { "prefix-name": "a" }, script(answers))).selected.model.name;
  expect(await winner({ a_retries_run2: 1000 - 1e-5 })).toBe("input");
  expect(
    await winner({ a_retries_run2: { ofv: 1, termination: "max-evaluations" }, a_retries_run4: 999 }),
  ).toBe("a_retries_run4");
});

it("keeps the input, with a warning, when nothing passes", async () => {
  const { selected, warnings } = await runTool(retries, model, { strictness: "sigdigs > 9" }, script({}));
  expect(selected.model.name).toBe("input");
  expect(warnings.at(-1)).toContain("fails strictness");
});

it("with the real engine, improves on a fit that stopped early", async () => {
  const fit: typeof estimate = (each) => estimate(each, { evaluate: each.name === "input" });
  const { selected } = await runTool(retries, model, { scale: "normal", "number-of-candidates": 2 }, fit);
  expect(selected.result.ofv).toBeCloseTo((estimate(model) as Fit).ofv, 2);
});
