import { expect, it } from "vitest";
import { createDataset } from "../../src/data/dataset.ts";
import { timeAfterDose } from "../../src/data/time-after-dose.ts";

function elapsed(columns: Record<string, number[]>) {
  const all = Object.entries(columns).map(([name, values]) => ({ name, values: Float64Array.from(values) }));
  return [...timeAfterDose(createDataset(all))];
}

it("counts from the latest dose in file order, within each individual", () => {
  expect(
    elapsed({ ID: [1, 1, 1, 1, 1, 1, 2], TIME: [0, 1, 1.3, 9, 9, 9, 5], AMT: [0, 5, 0, 0, 5, 0, 0] }),
  ).toEqual([0, 0, 0.3, 8, 0, 0, 0]);
});

it("counts additional doses, and takes a sample at the time of one as a trough", () => {
  const once = (value: number) => [value, 0, 0, 0];
  expect(elapsed({ TIME: [0, 12, 13, 40], AMT: once(5), II: once(12), ADDL: once(2) })).toEqual([
    0, 12, 1, 16,
  ]);
});

it("forgets doses at a reset", () => {
  expect(elapsed({ TIME: [0, 5, 0, 2], EVID: [1, 0, 3, 0] })).toEqual([0, 5, 0, 0]);
});

it("takes a sample at the time of a steady-state dose as a trough", () => {
  expect(elapsed({ TIME: [0, 0, 1], AMT: [5, 0, 0], SS: [1, 0, 0], II: [12, 0, 0] })).toEqual([0, 12, 1]);
});
