import { expect } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { tabulate } from "../../src/engine/tabulate.ts";
import { symbol } from "../../src/model/expression.ts";
import type { Model } from "../../src/model/model.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { readBack } from "./models.ts";

/** A variable on every record, with the etas at zero. */
export function valuesOf(model: Model, name = "Y"): number[] {
  return [...tabulate(model, [symbol(name)])[0]!];
}

function objective(model: Model): number {
  const fit = estimate(model, { evaluate: true });
  return fit.status === "fitted" ? fit.ofv : expect.fail(fit.reason);
}

/** The printed model, once it has been seen to read back with the same objective and the same text. */
export function exported(model: Model): string {
  const text = (one: Model): string => printModel(one, { dataFile: "data.csv" }).controlStream;
  const again = readBack(model);
  expect(text(again)).toBe(text(model));
  expect(objective(again)).toBeCloseTo(objective(model), 6);
  return text(model);
}
