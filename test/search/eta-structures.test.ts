import { expect, it } from "vitest";
import { describeBlocks, nonEmptySubsets, partitions } from "../../src/search/eta-structures.ts";

const names = (count: number) => Array.from({ length: count }, (_, index) => `P${index}`);

it("lists smaller subsets first", () => {
  expect(nonEmptySubsets(["V", "K", "A"]).map((s) => s.join(""))).toEqual([
    "V",
    "K",
    "A",
    "VK",
    "VA",
    "KA",
    "VKA",
  ]);
});

it("orders partitions by number of blocks, sizes and names", () => {
  expect(partitions(["CL", "VC", "MAT"]).map(describeBlocks)).toEqual([
    "[CL,VC,MAT]",
    "[CL]+[VC,MAT]",
    "[MAT]+[CL,VC]",
    "[VC]+[CL,MAT]",
    "[CL]+[MAT]+[VC]",
  ]);
});

it("finds as many distinct partitions as the Bell numbers say", () => {
  const counts = [2, 3, 4, 5, 6, 7].map(
    (count) => new Set(partitions(names(count)).map(describeBlocks)).size,
  );
  expect(counts).toEqual([2, 5, 15, 52, 203, 877]);
});

it("refuses a search that would not end, and names the way out", () => {
  expect(() => partitions(names(9))).toThrow(/simultaneous_stepwise/);
  expect(() => nonEmptySubsets(names(13))).toThrow(/bottom_up_stepwise/);
});
