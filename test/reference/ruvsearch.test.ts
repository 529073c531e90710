import { expect, it } from "vitest";
import { loadModel } from "../../src/nonmem/load.ts";
import { ruvsearch } from "../../workflows/ruvsearch/tool.ts";
import { runTool } from "../support/run-tool.ts";
import { readExpected, referencePath } from "./reference.ts";

interface Screened {
  name: string;
  iteration: number;
  dofv: number;
}

const expected = readExpected("searches", "mox3-ruvsearch");
const search = (options: object) =>
  runTool(ruvsearch, loadModel(referencePath("searches", "mox3-ruvsearch", "base.ctl")), options);

it("repeats the recorded search of mox3", async () => {
  const { selected, details, results, descriptions } = await search({ "p-value": expected.options.p_value });
  const screened = details!.cwresModels as Screened[];
  expect(screened).toHaveLength(expected.cwresModels.length);
  for (const { name, iteration, dofv } of expected.cwresModels as Screened[]) {
    const own = screened.find((each) => each.name === name && each.iteration === iteration);
    expect(own?.dofv, `${name}_${iteration}`).toBeCloseTo(dofv, 1);
  }
  expect(descriptions).toEqual(expected.steps.map((step: { description: string }) => step.description));
  for (const { name, ofv } of expected.steps)
    expect(results.get(name)).toMatchObject({ ofv: expect.closeTo(ofv, 1) });
  for (const [name, value] of Object.entries<number>(expected.finalEstimates)) {
    expect(selected.result.estimates[name]! / value, name).toBeCloseTo(1, 1);
  }
});

it("keeps the input of mox3 at the default significance level", async () => {
  expect((await search({})).selected.model.name).toBe("input");
});
