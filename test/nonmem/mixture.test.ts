import { expect, it } from "vitest";
import { number } from "../../src/model/expression.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { baseData, controlStream } from "../support/control-stream.ts";
import { modelFrom, readBack } from "../support/models.ts";

const parse = (code: string, CONTR: string | null = null) =>
  modelFrom(controlStream({ MIX: `\n${code.replaceAll(", ", "\n")}`, CONTR, TABLE: "ID MIXEST" }), baseData);

it("reads the count and the shares, and exports the columns that they need", () => {
  const model = parse("P(1) = WT/200, NSPOP = 2, P( 2 ) = NSPOP - 1 - P(1)", "DATA=(ID,0,WT)");
  expect(model.mixture).toMatchObject({
    count: 2,
    code: [{ target: "P(1)" }, { target: "P(2)", value: { left: { left: number(2) } } }],
  });
  expect(printModel(model, { dataFile: "d" }).controlStream).toContain("$CONTR DATA=(WT)");
  expect(readBack(model)).toMatchObject({ mixture: model.mixture, tables: model.tables });
});

it.each([
  ["does not set NSPOP", "P(1) = 1"],
  ["does not set NSPOP", "IF (WT.GT.1) NSPOP = 1, P(1) = 1"],
  ["does not assign P(2)", "NSPOP = 2, P(1) = 1"],
  ["assigns P(2), but NSPOP is 1", "NSPOP = 1, P(1) = 1, P(2) = 0"],
  ["$MIX", "NSPOP = 1, P(1) = ETA(1)"],
  ["$CONTR lists WGT", "NSPOP = 1, P(1) = 1", "DATA=(WGT)"],
])("refuses: %s", (message, code, contr?: string) => {
  expect(() => parse(code, contr)).toThrow(message);
});
