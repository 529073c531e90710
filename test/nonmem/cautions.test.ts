import { expect, it } from "vitest";
import { baseData, basePk, controlStream, type RecordChanges } from "../support/control-stream.ts";
import { modelFrom } from "../support/models.ts";

function warningsOf(changes: RecordChanges, csv = baseData) {
  const warnings: string[] = [];
  modelFrom(controlStream(changes), csv, (message) => warnings.push(message));
  return warnings;
}

const pk = (code: string) => ({ PK: `${basePk}\n${code}` });
const error = (code: string) => ({ ERROR: `\n${code}\nY = F + F*EPS(1)` });

it.each([
  [{ INPUT: "ID TIME DOSE DV WT" }, "The data have no doses"],
  [pk("D1 = 2"), "D1 does not act on the doses, since none has RATE -2"],
  [pk("R2 = 2"), "R2 does not act on the doses, since none has RATE -1"],
  [pk("ALAG = 0.2"), "ALAG delays no dose"],
  [pk("ALAG3 = 0.2"), "ALAG3 delays no dose"],
  [error("F1 = 0.5"), "F1 is assigned in $ERROR"],
  [error("DV_LOQ = 0\nIF (DV.LT.1) DV_LOQ = 1"), "DV_LOQ has no effect"],
  [pk("X = 2*CL\nCL = MAX(X, 1)"), "CL takes MAX of something that depends on an eta"],
  [
    pk("IF (WT.GT.1) THEN\nIF (TIME.GT.1) CL = 2*CL\nENDIF"),
    "CL depends on an eta or epsilon and is assigned in a",
  ],
])("warns once of %j", (changes, message) => {
  const about = warningsOf(changes).filter((warning) => warning.startsWith("model.ctl: "));
  expect(about).toEqual([expect.stringContaining(message)]);
});

it.each([
  {},
  pk("ALAG = 0.2\nALAG1 = ALAG"),
  pk("V = MAX(V, WT)"),
  error("F_FLAG = 0\nMDVRES = 0\nCUMD = PHI(1 - F)"),
  pk("IF (WT.GT.1) THEN\nIF (TIME.GT.1) V = 2*V\nCL = 2*CL\nENDIF"),
  { ERROR: "\nS1 = 0.1*F\nY = F + S1*EPS(1)" },
])("has nothing to say about %j", (changes) => {
  expect(warningsOf(changes)).toEqual([]);
});

it("takes a duration that the data ask for, and an initial amount in place of doses", () => {
  const infused = "ID,TIME,AMT,DV,RATE\n1,0,100,.,-2\n1,2,0,3.5,0\n";
  expect(warningsOf({ INPUT: "ID TIME AMT DV RATE", ...pk("D1 = 2") }, infused)).toEqual([]);
  expect(warningsOf({ INPUT: "ID TIME DV", ...pk("A_0(2) = 5") }, "ID,TIME,DV\n1,0,4\n1,2,3\n")).toEqual([]);
});
