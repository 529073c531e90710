import { describe, expect, it } from "vitest";
import { InputError } from "../../src/data/input-error.ts";
import { estimate } from "../../src/engine/estimate.ts";
import type { Fit } from "../../src/model/fit-result.ts";
import { withInitialEstimates } from "../../src/model/parameters.ts";
import { addIivOnRuv } from "../../src/modeling/error-model.ts";
import { isSamePartition } from "../../src/search/eta-structures.ts";
import { freeBlocks } from "../../src/search/iiv-scope.ts";
import { iivsearch } from "../../workflows/iivsearch/tool.ts";
import { checkTool, runTool, script } from "../support/run-tool.ts";
import { smallStudy } from "../support/small-study.ts";

const model = smallStudy();

async function search(options: object, answers: Parameters<typeof script>[0] = {}, start = model) {
  const run = await runTool(iivsearch, start, options, script(answers));
  for (const { model } of run.candidates) {
    const described = [...model.description.matchAll(/\[([^\]]+)\]/g)].map((match) => match[1]!.split(","));
    expect(isSamePartition(freeBlocks(model), described), model.description).toBe(true);
  }
  return run;
}

describe("top down", () => {
  it("removes etas from the base, regroups the winner's, and checks against the input", async () => {
    const { descriptions, selected, rankings, candidate } = await search(
      { "iiv-strategy": "fullblock" },
      { "[CL,KA]": 950, "[CL]+[KA]": 951 },
    );
    expect(descriptions).toEqual(["[CL,V,KA]", "[CL,KA]", "[CL,V]", "[CL]", "[CL]+[KA]"]);
    expect(candidate("iivsearch_run4").parent).toBe("iivsearch_run1");
    expect(rankings.map(({ title }) => title)).toEqual(["Number of etas", "Blocks", "Final check"]);
    expect(selected.model.name).toBe("iivsearch_run4");
  });

  it("returns the input, with a warning, unless it is beaten", async () => {
    const { selected, warnings } = await search({ "iiv-strategy": "add_diagonal" }, { input: 900 });
    expect(selected.model.name).toBe("input");
    expect(warnings).toEqual([expect.stringContaining("does not beat the input")]);
  });

  it("keeps the clearance whatever its name", async () => {
    const renamed = smallStudy((text) =>
      text.replace("TRANS2", "TRANS1").replace("CL = ", "ELIM = ").replace("S2 =", "K = ELIM/V\nS2 ="),
    );
    expect((await search({}, {}, renamed)).descriptions).toEqual(["[ELIM]"]);
  });

  it("may remove every eta when none is kept", async () => {
    expect((await search({ keep: [] })).descriptions).toEqual(["[V]", "[CL]", "[]"]);
  });

  it("leaves fixed etas and those on the residual error alone", async () => {
    const start = addIivOnRuv(smallStudy((text) => text.replace("0.1 ; IIV_V", "0.1 FIX ; IIV_V")));
    const { candidates, descriptions } = await search({ "iiv-strategy": "fullblock" }, {}, start);
    expect(descriptions).toEqual(["[CL,KA]", "[CL]"]);
    for (const { model } of candidates) {
      expect(model.omega).toEqual(expect.arrayContaining(start.omega.slice(1)));
    }
  });

  it("warns of a kept parameter without an eta", async () => {
    expect((await search({ keep: "cl,ka" })).warnings).toEqual([
      expect.stringContaining("KA has no estimated eta"),
    ]);
  });
});

describe("stepwise", () => {
  it("bottom up adds the best eta until none helps", async () => {
    const { descriptions, selected } = await search(
      { algorithm: "bottom_up_stepwise", "iiv-strategy": "add_diagonal", "correlation-algorithm": "skip" },
      { iivsearch_run3: 900, iivsearch_run4: 899 },
    );
    expect(descriptions.slice(1)).toEqual(["[CL]", "[CL]+[V]", "[CL]+[KA]", "[CL]+[V]+[KA]"]);
    expect(selected.model.name).toBe("iivsearch_run3");
  });

  it("a first model that fails is replaced by any that passes", async () => {
    const { selected } = await search(
      { algorithm: "bottom_up_stepwise" },
      { iivsearch_run1: "failed", iivsearch_run2: 990 },
    );
    expect(selected.model.name).toBe("iivsearch_run2");
  });

  it("simultaneous tries each eta alone and in each block", async () => {
    const { descriptions, selected } = await search(
      { algorithm: "simultaneous_stepwise", "iiv-strategy": "add_diagonal" },
      { "[CL,V]": 900, "[CL,V]+[KA]": 880 },
    );
    expect(descriptions.slice(1)).toEqual([
      "[CL]",
      "[CL]+[V]",
      "[CL,V]",
      "[CL]+[KA]",
      "[CL,KA]",
      "[CL,V]+[KA]",
      "[CL,V,KA]",
    ]);
    expect(selected.model.description).toBe("[CL,V]+[KA]");
  });
});

describe("a search space", () => {
  it("can say the same as keep and an IIV strategy", async () => {
    const spaced = await search(
      { "search-space": "IIV(CL,EXP);IIV?(@PK,EXP);COVARIANCE?(IIV,@IIV)", "as-fullblock": true },
      { base: 900 },
    );
    expect(spaced.descriptions).toEqual(
      (await search({ "iiv-strategy": "fullblock" }, { base: 900 })).descriptions,
    );
  });

  it("limits the search to the etas and covariances that it names", async () => {
    const { descriptions } = await search(
      { "search-space": "IIV?(KA,EXP);COVARIANCE?(IIV,[V,KA])" },
      { base: 900 },
    );
    expect(descriptions).toEqual(["[CL]+[V]+[KA]", "[CL]+[V]", "[CL]+[V,KA]"]);
  });

  it("lets a full block hold only the covariances that it names", async () => {
    const options = { "search-space": "IIV(KA,EXP);COVARIANCE?(IIV,[V,KA])", "iiv-strategy": "fullblock" };
    expect((await search(options)).descriptions).toEqual(["[CL]+[V,KA]", "[CL]+[KA]+[V]"]);
  });

  it("forces a mandatory covariance", async () => {
    const text = "IIV(KA,EXP);COVARIANCE(IIV,[CL,V]);COVARIANCE?(IIV,*)";
    expect((await search({ "search-space": text })).descriptions).toEqual(["[CL,V]+[KA]", "[CL,V,KA]"]);
  });

  it("keeps what is mandatory, though the input fits as well without it", async () => {
    expect((await search({ "search-space": "IIV(KA,EXP)" })).selected.model.name).toBe("base");
  });
});

it("mbic charges for each optional variance and each covariance", async () => {
  const base = async (options: object) =>
    (await search({ "iiv-strategy": "fullblock", ...options })).rankings[0]!.models.find(
      ({ name }) => name === "base",
    )!.value!;
  const extra = (await base({ "rank-type": "mbic", "e-p": 1, "e-q": 2 })) - (await base({}));
  expect(extra).toBeCloseTo(2 * 2 * Math.log(2 / 1) + 2 * 3 * Math.log(3 / 2), 9);
});

it.each([
  [{ keep: "CLL" }, "Did you mean CL?"],
  [{ keep: "MDT" }, "no such parameter"],
  [{ "iiv-strategy": "pd_fullblock" }, "pd_fullblock is for PD parameters"],
  [{ algorithm: "skip" }, "correlation-algorithm"],
  [
    { algorithm: "simultaneous_stepwise", "correlation-algorithm": "top_down_exhaustive" },
    "finds the blocks itself",
  ],
  [{ "search-space": "IIV?(V,*)" }, "several forms"],
  [{ "search-space": "IOV(V,EXP)" }, "IOV(V,EXP) is not supported"],
  [{ "search-space": "PERIPHERALS(1)" }, "PERIPHERALS(1) is not supported"],
  [{ "search-space": "COVARIANCE?(IIV,[CL,VV])" }, "no such parameter"],
  [{ "rank-type": "mbic", "e-p": 1 }, "needs the option e-q"],
])("refuses %j before any fit", (options, message) => {
  expect(() => checkTool(iivsearch, model, options)).toThrow(InputError);
  expect(() => checkTool(iivsearch, model, options)).toThrow(message);
});

it("accepts a parameter that an earlier step may add", () => {
  expect(checkTool(iivsearch, model, { keep: "CL,MDT" }, false)).toEqual([]);
});

it("with the real engine, keeps the simulated etas and no other", async () => {
  const lagged = smallStudy((text) => text.replace("S2 = V", "S2 = V\nALAG1 = 0.3"));
  const { selected, candidate } = await runTool(iivsearch, lagged, { "iiv-strategy": "fullblock" });
  expect(freeBlocks(selected.model).flat()).toEqual(["CL", "V"]);

  const base = candidate("base");
  const restart = withInitialEstimates(base.model, base.settings!.restarts![0]!.estimates);
  expect((estimate(restart, { evaluate: true }) as Fit).ofv).toBeCloseTo((estimate(lagged) as Fit).ofv, 1);
});
