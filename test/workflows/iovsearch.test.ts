import { describe, expect, it } from "vitest";
import type { Model } from "../../src/model/model.ts";
import { addIivOnRuv } from "../../src/modeling/error-model.ts";
import { iovsearchOptions } from "../../workflows/iovsearch/options.ts";
import { iovsearch } from "../../workflows/iovsearch/tool.ts";
import { build, styles } from "../modeling/styles.ts";
import { occasionStudy } from "../support/occasion-study.ts";
import { checkTool, runTool, script } from "../support/run-tool.ts";

const model = build({ omega: "BLOCK(2) 0.1 0.05 0.2 | $OMEGA 0.3" });
const search = (options: object, answers: Parameters<typeof script>[0] = {}, start: Model = model) =>
  runTool(iovsearch, start, options, script(answers));
const full = (iov: string) => `IIV([CL,V]+[KA]);IOV(${iov})`;

describe("the search", () => {
  it("removes IOVs from the fullest model, then IIVs from the winner", async () => {
    const run = await search({}, { iovsearch_run3: 950, iovsearch_run9: 951 });
    expect(run.descriptions).toEqual([
      ...["[CL,V]+[KA]", "[V]+[KA]", "[CL]+[KA]", "[CL,V]", "[KA]", "[V]", "[CL]"].map(full),
      ...["[V]+[KA]", "[CL,V]", "[V]"].map((iiv) => `IIV(${iiv});IOV([CL]+[KA])`),
    ]);
    expect(run.candidates.map(({ parent }) => parent)).toEqual([
      "input",
      ...Array(6).fill("iovsearch_run1"),
      ...Array(3).fill("iovsearch_run3"),
    ]);
    expect(run.selected.model.name).toBe("iovsearch_run9");
    expect(run.rankings[1]!.models[0]!.value).toBeCloseTo(951 + 9 * Math.log(5), 10);
  });

  it("ends after the first round when the input wins", async () => {
    const { selected, candidates } = await search({});
    expect([selected.model.name, candidates.length]).toEqual(["input", 7]);
    for (const { settings } of candidates) expect(settings?.restarts).toHaveLength(1);
  });

  it("goes on when the fullest model fails", async () => {
    const { selected } = await search({}, { iovsearch_run1: "failed", iovsearch_run7: 900 });
    expect(selected.model.description).toBe(full("[CL]"));
  });

  it("fails when nothing passes strictness", async () => {
    await expect(search({ strictness: "sigdigs > 9" })).rejects.toThrow(/No model of iovsearch/);
  });

  it("charges mBIC for each IOV", async () => {
    const { rankings } = await search({ "rank-type": "mbic", e: 1 });
    const value = (name: string) => rankings[0]!.models.find((each) => each.name === name)!.value!;
    expect(value("iovsearch_run3") - value("input")).toBeCloseTo(2 * Math.log(5) + 4 * Math.log(3), 10);
  });

  it("finds the IOV of a simulated study", async () => {
    const { selected } = await runTool(iovsearch, occasionStudy(), {});
    expect(selected.model.description).toMatch(/IOV\(\[CL\]\)$/);
  });
});

describe("the scope", () => {
  it("takes the column from the model's roles", async () => {
    const roles = { covariates: [], missingValue: -99, occasion: "TIME" };
    expect((await search({}, {}, { ...model, roles })).story).toContain("occasions of TIME");
    expect((await search({ column: "occ" }, {}, { ...model, roles })).story).toContain("2 occasions of OCC");
  });

  it("leaves fixed etas and those on the residual error alone", async () => {
    const start = addIivOnRuv(build({ omega: "0.1 (0.2 FIX) 0.3" }));
    expect((await search({}, {}, start)).descriptions[0]).toBe("IIV([CL]+[KA]);IOV([CL]+[KA])");
  });

  it("keeps a user's IOV, with or without SAME", async () => {
    const { descriptions } = await search({}, {}, styles.lagAndOccasions);
    expect(descriptions).toEqual(["[KA]+[CL,V]", "[KA]+[V]", "[KA]+[CL]"].map(full));
    const separate = build({
      pk: `BOV = ETA(4) | IF (OCC.EQ.2) BOV = ETA(5) | CL = THETA(1)*EXP(ETA(1) + BOV)
        V = THETA(2)*EXP(ETA(2)) | KA = THETA(3)*EXP(ETA(3)) | S2 = V`,
      omega: "0.1 0.2 0.3 0.05 0.05",
    });
    expect((await search({}, {}, separate)).descriptions[0]).toMatch(/IOV\(\[V\]\+\[KA\]\)$/);
  });

  it("passes over a parameter whose eta has gone", async () => {
    const run = await search({ "list-of-parameters": "alag1, cl" }, {}, styles.lagAndOccasions);
    expect(run.descriptions).toEqual([full("[KA]+[CL]")]);
    expect(run.warnings).toEqual([expect.stringContaining("ALAG1 has no eta")]);
  });

  it("returns the input when no eta is eligible, or no individual has two occasions", async () => {
    for (const run of [
      await search({ "list-of-parameters": "KA" }, {}, styles.lagAndOccasions),
      await search({ column: "WT" }),
    ]) {
      expect([run.selected.model.name, run.candidates.length]).toEqual(["input", 0]);
      expect(run.warnings).toEqual([expect.stringContaining("input model stays")]);
    }
  });
});

describe("the options", () => {
  it.each([["[CL,KA]+[V]"], ["[[CL, KA], V]"], [[["CL", "KA"], "V"]]])(
    "read the blocks %j",
    async (blocks) => {
      const options = { distribution: "explicit", "list-of-parameters": blocks };
      const parsed = iovsearchOptions.parse(options);
      expect(iovsearchOptions.parse(parsed)).toEqual(parsed);
      expect((await search(options)).descriptions[0]).toBe(full("[CL,KA]+[V]"));
    },
  );

  it.each([
    [{ column: "VISIT" }, /no column VISIT/],
    [{ "list-of-parameters": "CLL" }, /no such parameter/],
    [{ distribution: "explicit" }, /takes its blocks/],
    [{ "list-of-parameters": "[CL]+[V]" }, /would ignore/],
    [{ distribution: "explicit", "list-of-parameters": "[CL]+[CL,V]" }, /two blocks/],
    [{ "rank-type": "mbic" }, /needs the option e/],
    [{ "rank-type": "mbic", e: 4 }, /more than the search offers/],
    [{ e: 1 }, /no effect/],
  ])("refuse %j", (options, message) => {
    expect(() => checkTool(iovsearch, model, options)).toThrow(message);
  });

  it("accept a parameter that an earlier step may add", () => {
    expect(checkTool(iovsearch, model, { "list-of-parameters": "MDT" }, false)).toEqual([]);
  });
});
