import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/data/input-error.ts";
import { checkModel } from "../../src/engine/check.ts";
import { estimate } from "../../src/engine/estimate.ts";
import type { Model } from "../../src/model/model.ts";
import { baseData, controlStream } from "../support/control-stream.ts";
import { modelFrom, readBack } from "../support/models.ts";
import { type Example, featureCells, features } from "../support/nm-tran-features.ts";

function read(example: Example): Model {
  const [changes, csv] = Array.isArray(example) ? example : [example, baseData];
  const model = modelFrom(controlStream(changes), csv);
  checkModel(model);
  return model;
}

function objective(model: Model): number {
  const fit = estimate({ ...model, covariance: null }, { evaluate: true });
  return fit.status === "fitted" ? fit.ofv : expect.fail(fit.reason);
}

describe.each(features)("$area", ({ isSupported, forms }) => {
  if (isSupported) {
    it.each(Object.entries(forms))("%s is evaluated, and alike after an export", (_, example) => {
      const model = read(example);
      expect(objective(readBack(model))).toBeCloseTo(objective(model), 8);
    });
  } else {
    it.each(Object.entries(forms))("%s is refused by name", (name, example) => {
      expect(() => read(example)).toThrow(InputError);
      // Of a phrase, the words up to "with" must be in the message.
      expect(() => read(example)).toThrow(
        new RegExp(name.replace(/ with .*/, "").replace(/[$().]/g, "\\$&"), "i"),
      );
      expect(() => read(example)).toThrow(/not supported/);
    });
  }
});

it("the table in the docs is this list", () => {
  const page = readFileSync(new URL("../../docs/nonmem.md", import.meta.url), "utf8");
  const section = page.split(/^#+ /m).find((text) => text.startsWith("Supported and refused")) ?? "";
  const rows = section.split("\n").filter((line) => line.startsWith("|"));
  const cells = rows.slice(2).map((row) =>
    row
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
  expect(cells).toEqual(features.map(featureCells));
});
