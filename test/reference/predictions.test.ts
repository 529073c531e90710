import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { findColumn } from "../../src/data/dataset.ts";
import { tabulate } from "../../src/engine/tabulate.ts";
import { symbol } from "../../src/model/expression.ts";
import { loadModel } from "../../src/nonmem/load.ts";
import { recordedCases } from "./reference.ts";

const cases = recordedCases("predictions");

function recordedColumn(file: string, name: string) {
  const lines = readFileSync(file, "utf8").trim().split("\n");
  const rows = lines.filter((line) => !line.startsWith("TABLE")).map((line) => line.trim().split(/\s+/));
  const at = rows[0].indexOf(name);
  return rows.filter((row) => row[at] !== name).map((row) => Number(row[at]));
}

it("finds the cases", () => {
  expect(cases.length).toBeGreaterThanOrEqual(9);
});

it.each(cases)("predicts $name to NONMEM's five digits", ({ path, expected }) => {
  const model = loadModel(path("model.ctl"));
  const [ours] = tabulate(model, [symbol(expected.column)]);
  const theirs = recordedColumn(path("nonmem.tab"), expected.column);
  const [ids, times] = ["ID", "TIME"].map((name) => findColumn(model.dataset, name));
  expect(ours).toHaveLength(theirs.length);
  const wrong = theirs.flatMap((value, record) => {
    const halfLastDigit = 0.500001 * 10 ** (Math.floor(Math.log10(Math.abs(value))) - 4);
    const agrees =
      expected.excludeIds?.includes(ids[record]) || Math.abs(ours[record] - value) <= halfLastDigit;
    return agrees ? [] : [`ID ${ids[record]} at ${times[record]}: ${ours[record]}, not ${value}`];
  });
  expect(wrong).toEqual([]);
});
