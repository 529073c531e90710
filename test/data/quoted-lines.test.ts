import { expect, it } from "vitest";
import { createStartModel } from "../../src/modeling/start-model.ts";
import { bareLoader, valuesOf } from "../support/bare-data.ts";
import { readBack } from "../support/models.ts";

const load = bareLoader();
const study = (first: string, second: string) =>
  `ID,TIME,NOTE,AMT,DV\n1,0,${first},100,.\n1,1,a,0,4.5\n1,4,${second},0,2\n2,0,b,100,.\n2,2,c,0,3.25\n`;

it.each([
  ["a remark of several lines", '"late\n\nsaid ""sorry"""', '"see\n2,5,x,0,9"'],
  ["inch marks, which open no cell", '12" needle', '5"'],
])("reads the records around %s", (_, first, second) => {
  const data = load(study(first, second));
  expect(valuesOf(data, "DV")).toEqual([0, 4.5, 2, 0, 3.25]);
  expect(valuesOf(readBack(createStartModel(data).model), "DV")).toEqual([0, 4.5, 2, 0, 3.25]);
});

it("still names a row by its line in the file", () => {
  expect(() => load(study('"two\nlines"', "x").replace("1,4,", "1,0.5,"))).toThrow(/line 5/);
});
