import { expect, it } from "vitest";
import { nearest } from "../../src/data/suggest.ts";

it("suggests the option within a slip or two, in any letter case", () => {
  expect(nearest("maxevl", ["METHOD", "MAXEVAL"])).toBe("MAXEVAL");
  expect(nearest("TIEM", ["ID", "TIME"])).toBe("TIME");
  expect(nearest("banana", ["METHOD", "MAXEVAL"])).toBeUndefined();
});
