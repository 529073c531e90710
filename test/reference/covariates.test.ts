import { describe, expect, it } from "vitest";
import type { Fit } from "../../src/model/fit-result.ts";
import type { Model } from "../../src/model/model.ts";
import { estimatedParameters, withInitialEstimates } from "../../src/model/parameters.ts";
import { addAllometry } from "../../src/modeling/allometry.ts";
import { allometry } from "../../workflows/allometry/tool.ts";
import { covsearch } from "../../workflows/covsearch/tool.ts";
import { withEffects } from "../support/covariate-study.ts";
import { runTool, script } from "../support/run-tool.ts";
import { moxonidineModels, ofvAt, type Recorded, recordedRows, startOf } from "./moxonidine-models.ts";
import { readExpected } from "./reference.ts";

/** The estimates are recorded to six digits. */
const tolerance = 0.001;

function expectAgreement(rows: Recorded[], count: number, rebuild: (row: Recorded) => Model): void {
  expect(rows).toHaveLength(count);
  const differences = rows.map((row) => [row.name, ofvAt(rebuild(row), row) - row.ofv!] as const);
  expect(differences.filter(([, by]) => !(Math.abs(by) <= tolerance))).toEqual([]);
}

describe("moxonidine-amd", () => {
  const { iov } = moxonidineModels();
  const scaled = addAllometry(iov, { variable: "WT", reference: 70 });
  const rowsOf = (tool: string) => recordedRows("moxonidine-amd").filter((row) => row.tool === tool);

  it.each<[string, number, (row: Recorded) => Model]>([
    ["allometry", 2, ({ name }) => (name === "input" ? iov : scaled)],
    ["allometry_retries", 6, () => scaled],
    ["covsearch", 59, ({ description }) => withEffects(scaled, description)],
    ["covariates_retries", 6, () => withEffects(scaled, "(CL-RF-lin)")],
  ])("%s gives the recorded OFVs at the recorded estimates", (tool, count, rebuild) =>
    expectAgreement(rowsOf(tool), count, rebuild),
  );

  it("allometry reaches the recorded OFV", async () => {
    const [input, recorded] = rowsOf("allometry");
    const { selected } = await runTool(allometry, withInitialEstimates(iov, input!.estimates!), {});
    expect(selected.result.ofv).toBeCloseTo(recorded!.ofv!, 1);
  });

  it("covsearch fits the recorded candidates as well as NONMEM did, and selects the same", async () => {
    const [input, ...rows] = rowsOf("covsearch");
    const options = { "search-space": readExpected("searches", "moxonidine-amd").options.search_space };
    const { descriptions, results, selected } = await runTool(
      covsearch,
      withInitialEstimates(scaled, input!.estimates!),
      options,
    );
    // The last is the backward test of the one effect, which Pharmpy leaves out.
    expect(descriptions).toEqual([...rows.map(({ description }) => description), ""]);
    for (const { name, ofv } of rows)
      expect.soft((results.get(name) as Fit).ofv - ofv!, name).toBeLessThanOrEqual(0.1);
    expect(selected.model).toMatchObject({ name: "covsearch_run9", description: "(CL-RF-lin)" });
  });
});

describe("mox2-covsearch", () => {
  const [start, rows] = [startOf("mox2-covsearch"), recordedRows("mox2-covsearch")];

  it("gives the recorded OFVs at the recorded estimates", () =>
    expectAgreement(rows, 55, ({ description }) => withEffects(start, description)));

  it("has the recorded first step, and takes its lowest OFV", async () => {
    const space = readExpected("searches", "mox2-covsearch").options.search_space_equivalent;
    const answers = Object.fromEntries(rows.map(({ description, ofv }) => [description, ofv!]));
    const { descriptions, selected } = await runTool(
      covsearch,
      start,
      { "search-space": space, "max-steps": 1, algorithm: "scm-forward" },
      script({ ...answers, input: rows[0]!.ofv! }),
    );
    expect(descriptions).toEqual(rows.slice(1, 10).map(({ description }) => description));
    expect(selected.model.description).toBe("(CL-SEX-cat)");
  });
});

describe("pheno-allometry", () => {
  const [start, rows] = [startOf("pheno-allometry"), recordedRows("pheno-allometry")];
  const byName = (model: Model, { estimates }: Recorded) =>
    Object.fromEntries(
      estimatedParameters(model).map(({ name, label }) => [
        name,
        estimates![label.replace(/THETA(\d+)/, "THETA($1)")]!,
      ]),
    );

  it("gives the recorded OFVs at the recorded estimates", () => {
    const scaled = addAllometry(start, { variable: "WGT", reference: 70 });
    const named = rows.map((row) => ({ ...row, estimates: byName(start, row) }));
    expectAgreement(named, 2, ({ name }) => (name === "scaled_model" ? scaled : start));
  });

  it("ends at the recorded estimates", async () => {
    const { selected } = await runTool(allometry, start, { "allometric-variable": "WGT" });
    expect(selected.result.ofv).toBeCloseTo(rows[1]!.ofv!, 2);
    for (const [name, value] of Object.entries(byName(start, rows[1]!)))
      expect(selected.result.estimates[name]! / value, name).toBeCloseTo(1, 2);
  });
});
