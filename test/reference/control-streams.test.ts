import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/data/input-error.ts";
import { estimate } from "../../src/engine/estimate.ts";
import { eventsOf, type Model } from "../../src/model/model.ts";
import { loadModel } from "../../src/nonmem/load.ts";
import { readBack } from "../support/models.ts";
import { recordedCases } from "./reference.ts";

const fits = recordedCases("fits").map((one) => ({ ...one, file: one.path("model.ctl") }));
const predictions = recordedCases("predictions").map((one) => ({ ...one, file: one.path("model.ctl") }));
const searches = recordedCases("searches").map((one) => ({ ...one, file: one.path("base.ctl") }));
const linear = fits.filter(({ expected }) => expected.tier === "linear");
const closedForm = predictions.filter(({ file }) => !/^\s*\$DES/m.test(readFileSync(file, "latin1")));

function counts(model: Model) {
  const { individuals, observationCount } = eventsOf(model);
  return { individuals: individuals.length, observations: observationCount };
}

function objective(model: Model) {
  const fit = estimate(model, { evaluate: true });
  return fit.status === "fitted" ? fit.ofv : expect.fail(fit.reason);
}

describe("recorded control streams", () => {
  it.each(linear)("$name has NONMEM's counts, and its objective after an export", ({ file, expected }) => {
    const model = loadModel(file);
    expect(expected).toMatchObject(counts(model));
    expect(objective(readBack(model))).toBeCloseTo(objective(model), 6);
  });

  it.each([...closedForm, ...searches])("$name loads, and survives an export", ({ file }) => {
    const model = loadModel(file);
    const { pk, error, system, thetas, omega, sigma } = model;
    const again = readBack(model);
    expect(again).toMatchObject({ pk, error, system, thetas, omega, sigma });
    expect(again.dataset.hash).toBe(model.dataset.hash);
  });

  const others = [...fits, ...predictions].filter((one) => ![...linear, ...closedForm].includes(one));

  it.each(others)("$name loads, or is refused by name at its line", ({ file, expected }) => {
    let model: Model;
    try {
      model = loadModel(file);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect((error as InputError).message).toMatch(/, line \d+: .* not supported.*\n./);
      return;
    }
    expect(expected).toMatchObject(counts(model));
  });
});
