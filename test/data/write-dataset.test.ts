import { expect, it } from "vitest";
import { printModel } from "../../src/nonmem/print.ts";
import { controlStream } from "../support/control-stream.ts";
import { modelFrom } from "../support/models.ts";

it("exports no text that a spreadsheet would run, and keeps negative numbers", () => {
  const csv = "ID,TIME,AMT,DV,NOTE,WT\n@SUM(A1),=1+1\n1,0,100,0,=A1,70\n1,2,0,3,-2.5,70\n1,3,0,2,+x\x1b,70\n";
  const model = modelFrom(controlStream({ INPUT: "ID TIME AMT DV NOTE=DROP WT" }), csv);
  expect(printModel(model, { dataFile: "data.csv" }).data.split("\n").slice(1, -1)).toEqual([
    "C @SUM(A1),_=1+1",
    "1,0,100,0,_=A1,70",
    "1,2,0,3,-2.5,70",
    "1,3,0,2,_+x_,70",
  ]);
});
