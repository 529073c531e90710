import { expect, it } from "vitest";
import type { Model } from "../../src/model/model.ts";
import { estimatedParameters } from "../../src/model/parameters.ts";
import { iivEtas } from "../../src/modeling/etas.ts";
import { addPkIiv } from "../../src/modeling/iiv.ts";
import { individualParameters } from "../../src/modeling/individual-parameters.ts";
import { addLagTime } from "../../src/modeling/lag-time.ts";
import { setPeripherals } from "../../src/modeling/peripherals.ts";
import { countPartitions, partitions } from "../../src/search/eta-structures.ts";
import { iivsearch } from "../../workflows/iivsearch/tool.ts";
import { iovsearch } from "../../workflows/iovsearch/tool.ts";
import { retries } from "../../workflows/retries/tool.ts";
import { ruvsearch } from "../../workflows/ruvsearch/tool.ts";
import type { Tool } from "../../workflows/tool.ts";
import { occasionStudy } from "../support/occasion-study.ts";
import { checkTool, type Fitting, runTool, scriptedFit } from "../support/run-tool.ts";

const study = addLagTime(occasionStudy());

function forecast(tool: Tool, options: object, prospect: object = {}, model: Model = study) {
  const exact = {
    isInput: true,
    etas: iivEtas(model).length,
    parameters: individualParameters(model).length,
  };
  return tool.forecast!(tool.options.parse(options), { model, ...exact, ...prospect });
}

const favouring =
  (sign: number): Fitting =>
  (model) =>
    scriptedFit(model, 1000 + sign * 50 * estimatedParameters(model).length);

const full = { "iiv-strategy": "add_diagonal" };

it.each<[string, object, Tool]>([
  ["iivsearch", {}, iivsearch],
  ["iivsearch", { "iiv-strategy": "fullblock" }, iivsearch],
  ["iivsearch", { ...full, keep: "CL,V" }, iivsearch],
  ["iivsearch", { ...full, algorithm: "bottom_up_stepwise" }, iivsearch],
  ["iivsearch", { ...full, algorithm: "skip", "correlation-algorithm": "top_down_exhaustive" }, iivsearch],
  ["iovsearch", {}, iovsearch],
  ["retries", { "number-of-candidates": 3 }, retries],
])("%s with %j takes the least or the most fits, as small or large models win", async (_, options, tool) => {
  const { least, most } = forecast(tool, options);
  expect((await runTool(tool, study, options, favouring(1))).candidates).toHaveLength(least);
  expect((await runTool(tool, study, options, favouring(-1))).candidates).toHaveLength(most);
  const later = forecast(tool, options, { isInput: false });
  expect(later.least).toBeLessThanOrEqual(least);
  expect(later.most).toBeGreaterThanOrEqual(most);
});

it.each<[string, object, Tool]>([
  ["iivsearch", { ...full, algorithm: "simultaneous_stepwise" }, iivsearch],
  ["iivsearch", { "search-space": "IIV(CL,EXP);IIV?(@PK,EXP);COVARIANCE?(IIV,[CL,V])" }, iivsearch],
  ["ruvsearch", {}, ruvsearch],
  ["ruvsearch", { skip: "power", groups: 2 }, ruvsearch],
])("%s with %j stays within its forecast", async (_, options, tool) => {
  const { least, most } = forecast(tool, options);
  for (const sign of [1, -1]) {
    const { length } = (await runTool(tool, study, options, favouring(sign))).candidates;
    expect(length).toBeGreaterThanOrEqual(least);
    expect(length).toBeLessThanOrEqual(most);
  }
});

it("counts the partitions without listing them", () => {
  for (let size = 0; size <= 6; size++)
    expect(countPartitions(size)).toBe(partitions([..."ABCDEF"].slice(0, size)).length);
});

it("names what explodes, and the option that avoids it", () => {
  const blocks = forecast(iivsearch, full, { isInput: false, parameters: 7 });
  expect(blocks).toMatchObject({ most: 1 + 63 + 876, handsOn: { etas: 7 } });
  expect(blocks.explosion).toEqual({
    cause: "7 etas have 877 block structures.",
    remedy: expect.stringContaining("correlation-algorithm"),
  });
  const subsets = forecast(iivsearch, { "correlation-algorithm": "skip" }, { isInput: false, etas: 11 });
  expect(subsets).toMatchObject({ most: 1023, explosion: { remedy: expect.stringContaining("bottom_up") } });
  expect(forecast(iovsearch, {}, { isInput: false, etas: 9 })).toMatchObject({
    most: 1022,
    explosion: { remedy: expect.stringContaining("list-of-parameters") },
  });
});

it("refuses too many block structures beforehand where it can, and otherwise leaves the blocks", async () => {
  const large = addPkIiv(setPeripherals(study, 3));
  const onlyBlocks = { algorithm: "skip", "correlation-algorithm": "top_down_exhaustive" };
  expect(() => checkTool(iivsearch, large, onlyBlocks)).toThrow(/too many block structures/);
  const keep = individualParameters(large).slice(2);
  const { warnings, candidates } = await runTool(iivsearch, large, { keep }, favouring(-1));
  expect(candidates).toHaveLength(3);
  expect(warnings).toEqual([expect.stringContaining("10 etas have 115975 block structures")]);
});
