import { describe, expect, it } from "vitest";
import type { Model } from "../../src/model/model.ts";
import { estimatedParameters } from "../../src/model/parameters.ts";
import { loadModel } from "../../src/nonmem/load.ts";
import { iivsearch } from "../../workflows/iivsearch/tool.ts";
import { iovsearch } from "../../workflows/iovsearch/tool.ts";
import { modelsearch } from "../../workflows/modelsearch/tool.ts";
import { type Fitting, runTool, scriptedFit } from "../support/run-tool.ts";
import { readExpected, referencePath } from "./reference.ts";

interface Recorded {
  tool: string;
  name: string;
  description: string;
  parent: string | null;
  ofv: number | null;
  minimizationSuccessful: boolean;
  nParams: number | null;
  criterion: { value: number | null } | null;
  derivedCriterion?: { value: number };
}

type Run = Awaited<ReturnType<typeof runTool>>;

const start = (search: string) => loadModel(referencePath("searches", search, "base.ctl"));
const recorded = (search: string, tool: string): Recorded[] =>
  readExpected("searches", search).candidates.filter((row: Recorded) => row.tool === tool);
const find = (rows: Recorded[], { name, description }: Model) =>
  rows.find((row) =>
    name === "input" ? row.name === name : row.name !== "input" && row.description === description,
  );

/** Answers with the recorded OFVs, so that only the enumeration and the arithmetic are ours. */
function replay(rows: Recorded[]): Fitting {
  return (model) => {
    const row = find(rows, model);
    if (typeof row?.ofv !== "number") return { status: "failed", reason: "None was recorded.", seconds: 0 };
    return scriptedFit(model, row.ofv, {
      termination: row.minimizationSuccessful ? "converged" : "max-evaluations",
    });
  };
}

/** Gives the number of criteria that were compared. */
function compareCriteria({ candidates, rankings }: Run, rows: Recorded[]): number {
  const values = new Map(rankings.flatMap(({ models }) => models.map(({ name, value }) => [name, value])));
  return candidates.filter(({ model }) => {
    const row = find(rows, model);
    const expected = (row?.criterion ?? row?.derivedCriterion)?.value;
    if (!row || typeof expected !== "number") return false;
    expect(estimatedParameters(model).length, model.description).toBe(row.nParams);
    expect(values.get(model.name), model.description).toBeCloseTo(expected, 3);
    return true;
  }).length;
}

describe("moxonidine-amd", () => {
  const structural = recorded("moxonidine-amd", "modelsearch");
  const searchStructure = () =>
    runTool(modelsearch, start("moxonidine-amd"), { strictness: "" }, replay(structural));

  it("modelsearch has the recorded 33 candidates, BICs and winner", async () => {
    const run = await searchStructure();
    const expected = structural.slice(1).map(({ description }) => description);
    // The record's order of DEPOT and NODEPOT is random, and in its last layer noise chose a parent.
    const withoutDepot = (descriptions: string[]) =>
      descriptions.slice(0, 30).map((text) => text.replace("NODEPOT", "DEPOT"));
    const asSets = (descriptions: string[]) =>
      descriptions.map((text) => text.split(";").sort().join()).sort();
    expect(withoutDepot(run.descriptions)).toEqual(withoutDepot(expected));
    expect(asSets(run.descriptions)).toEqual(asSets(expected));
    expect(run.descriptions.slice(30, 32)).toEqual(expected.slice(30, 32));
    expect(compareCriteria(run, structural)).toBe(28);
    expect(run.selected.model.description).toBe("TRANSITS(1, DEPOT)");
  });

  it("iivsearch has the recorded 12 candidates, BICs and winner", async () => {
    // The record's [CL,VC,MAT] and [CL,VC,MDT] tie; here the first wins, and with it MDT keeps the eta.
    const rows = recorded("moxonidine-amd", "iivsearch").map((row, index) =>
      index < 9 ? row : { ...row, description: row.description.replace("MAT", "MDT") },
    );
    const { selected } = await searchStructure();
    const run = await runTool(
      iivsearch,
      selected.model,
      { "iiv-strategy": "fullblock", strictness: "" },
      replay(rows),
    );
    expect(run.candidates.map(({ model }) => [model.name, model.description])).toEqual(
      rows.slice(1).map(({ name, description }) => [name, description]),
    );
    expect(compareCriteria(run, rows)).toBe(12);
    expect(run.selected.model.name).toBe("iivsearch_run9");
  });
});

const lineage = (run: Run) =>
  run.candidates.map(({ model, parent }) => [model.name, model.description, parent]);
const recordedLineage = (rows: Recorded[]) =>
  rows.slice(1).map(({ name, description, parent }) => [name, description, parent]);

it("mox2-modelsearch has the recorded base, candidates and BICs", async () => {
  const rows = recorded("mox2-modelsearch", "modelsearch");
  const options = { "search-space": readExpected("searches", "mox2-modelsearch").options.search_space };
  const run = await runTool(modelsearch, start("mox2-modelsearch"), options, replay(rows));
  expect(lineage(run)).toEqual(recordedLineage(rows));
  expect(
    compareCriteria(
      run,
      rows.filter(({ name }) => name !== "base"),
    ),
  ).toBe(2);

  // The recorded base has no eta on its lag.
  const plain = await runTool(
    modelsearch,
    start("mox2-modelsearch"),
    { ...options, "iiv-strategy": "no_add" },
    replay(rows),
  );
  expect(
    compareCriteria(
      plain,
      rows.filter(({ name }) => name === "base"),
    ),
  ).toBe(1);
});

it("mox2-iivsearch has the recorded candidates, BICs and winner", async () => {
  const rows = recorded("mox2-iivsearch", "iivsearch");
  const run = await runTool(iivsearch, start("mox2-iivsearch"), {}, replay(rows));
  expect(lineage(run)).toEqual(recordedLineage(rows));
  expect(compareCriteria(run, rows)).toBe(4);
  expect(run.selected.model.name).toBe("iivsearch_run4");
});

it("mox2-iovsearch has the recorded candidates, BICs and winner", async () => {
  const renamed = (name: string | null) => (name === "mox2" ? "input" : name);
  const rows = recorded("mox2-iovsearch", "iovsearch").map((row) => ({
    ...row,
    name: renamed(row.name),
    parent: renamed(row.parent),
  }));
  const run = await runTool(iovsearch, start("mox2-iovsearch"), { column: "VISI" }, replay(rows));
  expect(lineage(run)).toEqual(recordedLineage(rows));
  expect(compareCriteria(run, rows)).toBe(8);
  expect(run.selected.model.name).toBe("iovsearch_run7");
});
