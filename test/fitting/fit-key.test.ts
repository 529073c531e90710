import { describe, expect, test } from "vitest";
import { noRoles } from "../../src/data/roles.ts";
import { fitKey } from "../../src/fitting/fit-key.ts";
import { modelFrom } from "../support/models.ts";
import { smallStudy, studyData, studyModel } from "../support/small-study.ts";

describe("the key of a fit", () => {
  const model = smallStudy();
  const key = fitKey(model);

  test.each([
    ["the description", "Small oral study", "Another title"],
    ["the data's path", "study.csv", "elsewhere/other.csv"],
    ["a comment line", "S2 = V", "; scaling\nS2 = V"],
    ["a trailing comment", "KA = THETA(3)", "KA = THETA(3) ; per hour"],
    ["a table", "$COVARIANCE", "$COVARIANCE\n$TABLE ID TIME FILE=sdtab"],
  ])("ignores %s", (_, from, to) => {
    expect(fitKey(smallStudy((text) => text.replace(from, to)))).toBe(key);
  });

  test("ignores the name, the order of properties and settings that ask for nothing", () => {
    const reordered = Object.fromEntries(Object.entries(model).reverse()) as typeof model;
    expect(fitKey({ ...reordered, name: "other" }, { evaluate: false, restarts: [] })).toBe(key);
  });

  test("ignores the roles of the columns", () => {
    expect(fitKey({ ...model, roles: noRoles })).toBe(key);
  });

  test.each([
    ["an initial estimate", "(0,4)", "(0,4.000000001)"],
    ["a bound", "(0,4)", "(1,4)"],
    ["a fixed parameter", "(0,1)", "(0,1) FIX"],
    ["the code", "F*EPS(1)", "EPS(1)"],
    ["the method", " INTER", ""],
    ["a data filter", "IGNORE=@", "IGNORE=@ IGNORE=(ID.EQN.3)"],
  ])("changes with %s", (_, from, to) => {
    expect(fitKey(smallStudy((text) => text.replace(from, to)))).not.toBe(key);
  });

  test("changes with the data and with each setting", () => {
    const keys = [
      key,
      fitKey(modelFrom(studyModel, studyData.replace("1,0,100,0", "1,0,101,0"))),
      fitKey(model, { evaluate: true }),
      fitKey(model, { uncertainty: true }),
      fitKey(model, { restarts: [{ estimates: { comment: 1 } }] }),
      fitKey(model, { restarts: [{ estimates: { comment: 2 } }] }),
    ];
    expect(new Set(keys).size).toBe(keys.length);
  });
});
