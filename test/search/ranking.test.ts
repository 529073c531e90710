import { describe, expect, it } from "vitest";
import type { Fit } from "../../src/model/fit-result.ts";
import { setPeripherals } from "../../src/modeling/peripherals.ts";
import { aic, bic, ofv } from "../../src/search/criteria.ts";
import { type Hurdle, rankModels } from "../../src/search/ranking.ts";
import { defaultStrictness, parseStrictness } from "../../src/search/strictness.ts";
import { modelFrom } from "../support/models.ts";
import { scriptedFit } from "../support/run-tool.ts";
import { smallStudy, studyData, studyModel } from "../support/small-study.ts";

const small = smallStudy();
const large = setPeripherals(small, 1);
const entry = (name: string, value: number, model = small, changes: Partial<Fit> = {}) => ({
  model: { ...model, name },
  result: scriptedFit(model, value, changes),
});
type Entry = ReturnType<typeof entry>;
const rank = (reference: Entry, candidates: Entry[], hurdle?: Hurdle) =>
  rankModels(reference, candidates, {
    criterion: ofv,
    strictness: parseStrictness(defaultStrictness),
    hurdle,
  }).standings;
const ranks = (...args: Parameters<typeof rank>) => rank(...args).map(({ name, rank }) => `${name} ${rank}`);
const stalled = { termination: "max-evaluations" } as const;

it("the criteria count 6 parameters, 96 observations and the 12 individuals who have them", () => {
  const model = modelFrom(studyModel, `${studyData}13,0,100,0\n`);
  const [few, many] = [Math.log(12), Math.log(96)];
  const criteria = [ofv, aic, bic("fixed"), bic("random"), bic("iiv"), bic("mixed")];
  expect(criteria.map(({ value }) => value(model, { ofv: 0 }))).toEqual([
    0,
    12,
    6 * many,
    6 * few,
    2 * few,
    4 * few + 2 * many,
  ]);
});

describe("ranking", () => {
  it("lets the reference, then the earlier candidate, win a tie", () => {
    const standings = rank(entry("ref", 10), [entry("a", 12.0004), entry("b", 12), entry("c", 9.9995)]);
    expect(standings.map(({ name, rank, reason }) => [name, rank, reason])).toEqual([
      ["ref", 1, "lowest OFV, and the reference of 2 that tie"],
      ["c", 1, "ties with ref, which is the reference"],
      ["a", 3, "OFV 2.00 higher"],
      ["b", 3, "OFV 2.00 higher"],
    ]);
  });

  it("lists what misses the cutoff, then what fails strictness, without a rank", () => {
    const candidates = [entry("a", 0, small, stalled), entry("b", 7), entry("c", 6)];
    expect(ranks(entry("ref", 10), candidates, { kind: "cutoff", gain: 3 })).toEqual([
      "c 1",
      "ref 2",
      "b null",
      "a null",
    ]);
  });

  it("ignores the cutoff when the reference has no value", () => {
    expect(ranks(entry("ref", 0, small, stalled), [entry("a", 9)], { kind: "cutoff", gain: 3 })).toEqual([
      "a 1",
      "ref null",
    ]);
  });

  it("tests by the tabulated chi-square values: 5.99 at 0.05 and 9.21 at 0.01, for two degrees of freedom", () => {
    const lrt = { kind: "lrt", larger: 0.05, smaller: 0.01 } as const;
    const added = [entry("a", 94.02, large), entry("b", 94, large), entry("same", 100.1)];
    expect(ranks(entry("ref", 100), added, lrt)).toEqual(["b 1", "ref 2", "a null", "same null"]);
    expect(ranks(entry("ref", 100, large), [entry("a", 109.22), entry("b", 109.2)], lrt)).toEqual([
      "ref 1",
      "b 2",
      "a null",
    ]);
    expect(rank(entry("ref", 100), added, lrt)[2]!.reason).toBe(
      "OFV 5.98 below ref; the test (p = 0.05, 2 df) asks for a fall of 5.99",
    );
  });
});
