import { describe, expect, it } from "vitest";
import { isStructural } from "../../src/mfl/feature.ts";
import { withDefaults } from "../../src/mfl/operations.ts";
import { parseSearchSpace } from "../../src/mfl/parse.ts";
import {
  allCombinations,
  baseChanges,
  describePath,
  featuresToTry,
  nextFeatures,
  type Path,
} from "../../src/search/structures.ts";

const space = (text: string) => withDefaults(parseSearchSpace(text).features, "FO").filter(isStructural);
const oral = space("ABSORPTION(FO)");

function allPaths(base: Path, text: string): string[] {
  const features = featuresToTry(space(text), base);
  const below = (path: Path): Path[] =>
    nextFeatures(base, features, path).flatMap((feature) => [
      [...path, feature],
      ...below([...path, feature]),
    ]);
  return below([]).map(describePath);
}

describe("the base model", () => {
  it.each([
    ["ABSORPTION(*);PERIPHERALS(0..1)", ""],
    [
      "ABSORPTION([ZO,SEQ-ZO-FO]);PERIPHERALS([2,1]);LAGTIME(ON)",
      "ABSORPTION(ZO);PERIPHERALS(1);LAGTIME(ON)",
    ],
    ["TRANSITS(1,NODEPOT);TRANSITS([5,3])", "TRANSITS(3, DEPOT)"],
    ["ABSORPTION([SEQ-ZO-FO,ZO]);LAGTIME(ON)", "ABSORPTION(ZO);LAGTIME(ON)"],
  ])("of %s takes %j", (text, changes) => {
    expect(describePath(baseChanges(space(text), oral))).toBe(changes);
  });

  it("does not exist when the forced features exclude each other", () => {
    expect(() => baseChanges(space("LAGTIME(ON);TRANSITS(3)"), oral)).toThrow(/holds no model/);
  });
});

describe("stepwise paths", () => {
  it("add peripherals one count at a time", () => {
    expect(allPaths(oral, "PERIPHERALS(0..3)")).toEqual([
      "PERIPHERALS(1)",
      "PERIPHERALS(1);PERIPHERALS(2)",
      "PERIPHERALS(1);PERIPHERALS(2);PERIPHERALS(3)",
    ]);
  });

  it("give a base with a lag transits only once the lag is gone", () => {
    expect(allPaths(space("LAGTIME(ON)"), "LAGTIME(*);TRANSITS([0,3])")).toEqual([
      "LAGTIME(OFF)",
      "LAGTIME(OFF);TRANSITS(3, DEPOT)",
    ]);
  });

  it("give a bolus model a delay only behind first-order absorption", () => {
    expect(allPaths(space("ABSORPTION(INST)"), "ABSORPTION([INST,FO]);TRANSITS(0..1,*)")).toEqual([
      "ABSORPTION(FO)",
      "ABSORPTION(FO);TRANSITS(1, DEPOT)",
    ]);
  });
});

it("an exhaustive search varies the last category fastest and leaves out what clashes", () => {
  const features = featuresToTry(space("ABSORPTION([FO,ZO]);TRANSITS([0,2]);PERIPHERALS(0..1)"), oral);
  expect(allCombinations(oral, features).map(describePath)).toEqual([
    "TRANSITS(2, DEPOT)",
    "PERIPHERALS(1)",
    "PERIPHERALS(1);TRANSITS(2, DEPOT)",
    "ABSORPTION(ZO)",
    "ABSORPTION(ZO);PERIPHERALS(1)",
  ]);
});
