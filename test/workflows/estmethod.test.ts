import { describe, expect, it } from "vitest";
import { fitKey } from "../../src/fitting/fit-key.ts";
import { printModel } from "../../src/nonmem/print.ts";
import type { MethodRow } from "../../workflows/estmethod/details.ts";
import { estmethod } from "../../workflows/estmethod/tool.ts";
import { checkTool, runTool, script } from "../support/run-tool.ts";
import { smallStudy } from "../support/small-study.ts";

const study = smallStudy();
const equations = smallStudy((text) =>
  text
    .replace("ADVAN2 TRANS2", "ADVAN13 TOL=6\n$MODEL COMP=(DEPOT DEFDOSE) COMP=(CENTRAL DEFOBS)")
    .replace("$ERROR", "$DES\nDADT(1) = -KA*A(1)\nDADT(2) = KA*A(1) - CL*A(2)/(V + A(2))\n$ERROR"),
);
const censored = smallStudy((text) =>
  text.replace("$THETA", "IF (TIME.GT.20) F_FLAG = 1\n$THETA").replace("INTER", "INTER LAPLACE"),
);
const exhaustive = { algorithm: "exhaustive" };

describe("estmethod", () => {
  it("takes the product, the method varying slowest, and selects nothing", async () => {
    const options = { ...exhaustive, methods: "foce,saem", "parameter-uncertainty-methods": "SANDWICH,rmat" };
    const answers = script({ estmethod_run3: 990, estmethod_run1: "failed" });
    const { descriptions, selected, details, candidate, rankings } = await runTool(
      estmethod,
      study,
      options,
      answers,
    );
    expect(descriptions).toEqual([
      "FOCE,IMP;SANDWICH",
      "FOCE,IMP;RMAT",
      "SAEM,IMP;SANDWICH",
      "SAEM,IMP;RMAT",
    ]);
    expect(selected.model.name).toBe("input");
    expect((details!.candidates as MethodRow[]).map(({ model }) => model.at(-1)).join("")).toBe("3241");
    expect(rankings[0]!.models.map(({ rank }) => rank)).toEqual([1, 2, 2, null]);
    expect(candidate("estmethod_run2")).toMatchObject({
      settings: { uncertainty: true, uncertaintyStep: 0 },
      model: {
        covariance: { method: "RMAT" },
        estimation: [
          { method: "FOCE", interaction: true, maxEvaluations: 9999 },
          { method: "IMP", em: { iterations: 10, samples: 10000, expectationOnly: true } },
        ],
      },
    });
  });

  it("also starts each combination from the base's estimates, and does not repeat the base", async () => {
    const options = { algorithm: "exhaustive_with_update", methods: "FOCE,LAPLACE", "compare-ofv": false };
    const answers = script({ base_model: { estimates: { POP_CL: 7 } } });
    const { candidates } = await runTool(estmethod, study, options, answers);
    expect(candidates.map(({ model, parent }) => [model.description, parent, model.thetas[0]!.init])).toEqual(
      [
        ["FOCE", "input", 4],
        ["FOCE (update_inits)", "base_model", 7],
        ["LAPLACE", "input", 4],
        ["LAPLACE (update_inits)", "base_model", 7],
      ],
    );
    const prospect = { model: study, isInput: true, etas: 2, parameters: 3 };
    expect(estmethod.forecast!(estmethod.options.parse(options) as never, prospect)).toEqual({
      least: 4,
      most: 4,
    });
  });

  it("only evaluates, by every method", async () => {
    const options = { algorithm: "exhaustive_only_eval", methods: "all", "compare-ofv": false };
    const { details, warnings } = await runTool(estmethod, study, options);
    const rows = details!.candidates as MethodRow[];
    expect(
      rows
        .map(({ description }) => description)
        .sort()
        .join(),
    ).toBe("FO,FOCE,IMP,IMPMAP,ITS,LAPLACE,SAEM");
    for (const row of rows) expect(row).toMatchObject({ termination: "evaluated", estimates: { POP_CL: 4 } });
    expect(warnings.join()).toContain("leave out BAYES");
  });

  it("leaves out of all the methods that cannot fit a likelihood", async () => {
    const { descriptions, warnings } = await runTool(
      estmethod,
      censored,
      { ...exhaustive, methods: "all" },
      script({}),
    );
    expect(descriptions).toEqual(["IMP,IMP", "IMPMAP,IMP", "ITS,IMP", "SAEM,IMP", "LAPLACE,IMP"]);
    expect(warnings.join()).toContain("leave out FOCE");
  });

  it("prints each solver's ADVAN, and fits once for all of them", async () => {
    const { candidates, warnings } = await runTool(
      estmethod,
      equations,
      { ...exhaustive, solvers: "all" },
      script({}),
    );
    const advans = candidates.map(
      ({ model }) => /ADVAN(\d+)/.exec(printModel(model, { dataFile: "d" }).controlStream)?.[1],
    );
    expect(advans.join()).toBe("14,8,6,15,13,9");
    expect(new Set(candidates.map(({ model }) => fitKey(model))).size).toBe(1);
    expect(warnings.join()).toContain("only in the ADVAN");
  });

  it.each([
    [study, {}, "nothing to compare"],
    [study, { methods: "FO,bayes" }, "BAYES is not supported"],
    [study, { solvers: "LSODA" }, "no differential equations"],
    [censored, { methods: "FOCE" }, "FOCE cannot fit this model"],
  ])("refuses case %#", (model, options, message) => {
    expect(() => checkTool(estmethod, model, { ...exhaustive, ...options })).toThrow(message);
  });
});
