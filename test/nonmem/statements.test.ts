import { describe, expect, it } from "vitest";
import { InputError } from "../../src/data/input-error.ts";
import { eta, number, symbol } from "../../src/model/expression.ts";
import { assign, assignments } from "../../src/model/statement.ts";
import { baseData, basePk, controlStream, type RecordChanges } from "../support/control-stream.ts";
import { exported, valuesOf } from "../support/exported.ts";
import { modelFrom } from "../support/models.ts";

const pk = (code: string) => ({ PK: `\n${code}${basePk}` });
const error = (code: string) => ({ ERROR: `\nY = F + F*EPS(1)\n${code}` });
const parse = (changes: RecordChanges) => modelFrom(controlStream(changes), baseData);
const stepLimit =
  '"FIRST\n" COMMON /PRCOMG/ IDUM1,IDUM2,IMAX,IDUM4,IDUM5\n" INTEGER IDUM1,IMAX\n" IMAX=900000';

describe("statements", () => {
  it.each([
    pk("IF (THETA(1).GT.100) EXIT 1 23"),
    pk("MTIME(1) = THETA(3)\nMTDIFF = 1\nX = MPAST(1) + MNEXT(1) + MNOW"),
    pk("CALLFL = -2\nX = DOSTIM + A(2)"),
    pk(stepLimit),
    pk('"FIRST\n" USE PRDATA, ONLY: MXSTEP=>MXSTP01\n" MXSTEP=2147483647'),
    error("F_FLAG = 0\nX = COMACT + NPDE_MODE + NEWL2 + NIREC"),
    error(`IF (ICALL.EQ.4) THEN
  DO WHILE (Y.LT.0)
    CALL SIMEPS(EPS)
  ENDDO
  CALL RANDOM(2, R)
  IF (R.LT.0.5) DV = 0
  WRITE (50, '(A; F6.2)') ID, Y
  RETURN
ENDIF`),
  ])("prints %j as it was written", (changes) => {
    const [code] = Object.values(changes);
    expect(exported(parse(changes))).toContain(code);
  });

  it("runs a loop in either spelling", () => {
    const loop = "X = 1\nI = 0\nDOWHILE (I.LT.TIME)\nI = I + 1\nX = 2*X\nEND DO\nRETURN";
    const model = parse(error(loop));
    expect(valuesOf(model, "X")).toEqual([1, 4, 1, 256]);
    expect(exported(model)).toContain("DO WHILE (I.LT.TIME)\n  I = I + 1\n  X = 2*X\nENDDO\n");
  });

  it("gives a bare EXIT its usual codes", () => {
    expect(exported(parse(pk("IF (WT.LT.0) EXIT\nIF (WT.LT.1) EXIT 2")))).toMatch(/EXIT 1 0\n.*EXIT 2 0\n/);
  });

  it("keeps Fortran first, and its IMAX apart from the model's", () => {
    const model = parse(pk(stepLimit));
    const text = exported({
      ...model,
      pk: [assign("IMAX", symbol("WT")), ...model.pk, assign("X", symbol("IMAX"))],
    });
    expect(text).toContain(`$PK\n${stepLimit}\nIMAX_OLD = WT\n`);
  });

  it("takes ERR for ETA where there is no $SIGMA", () => {
    const model = parse({
      SIGMA: null,
      OMEGA: "0.1 0.2",
      ERROR: "\nX = ERR(2)\nY = F + X",
      ESTIMATION: "METHOD=0",
    });
    expect(model.error[0]).toEqual(assign("X", eta(model.omega[1]!.variables[0]!)));
  });

  it.each([
    ["CALLFL=-2", "every-event"],
    ["(CALLFL = - 2)", "every-event"],
    ["(NON-EVENT)", "every-event"],
    ["(additional or lagged dose times)", "every-event"],
    ["callfl=0.", "new-time"],
    ["(NEW EVENT TIME)", "new-time"],
    ["(ONCE PER IR)", "once"],
    ["(IND. REC.)", "once"],
    ["(EVERY EVENT)", "every-record"],
  ])("reads $PK %s", (spelling, calls) => {
    expect(parse({ PK: `${spelling}${basePk}` }).pkCalls).toBe(calls);
  });
});

describe("$ABBREVIATED", () => {
  it("selects by a data item, and skips a 0", () => {
    const model = parse({
      ABBR: "REPLACE THETA(ID)=THETA(3,2)\n$ABBR REPLACE THETA(ID_KA)=THETA(0,1)",
      ...pk("IF (WT.GT.0) THEN\nX = THETA(ID)\nENDIF\nZ = THETA(ID_KA)"),
    });
    expect(valuesOf(model, "X")).toEqual([1.5, 1.5, 20, 20]);
    expect(valuesOf(model, "Z")).toEqual([0, 0, 2, 2]);
    expect(exported(model)).toContain("IF (ID.EQ.2) THETA_ID = THETA(2)");
  });

  it("protects logarithms, roots and divisions", () => {
    const model = parse({ ABBR: "PROTECT", ...error("X = LOG(TIME)\nZ = TIME/TIME + SQRT(-WT)") });
    expect(valuesOf(model, "X")[0]).toBeCloseTo(Math.log(2.8e-103), 1);
    expect(valuesOf(model, "Z").map(Math.round)).toEqual([0, 1, 0, 1]);
    expect(exported(model)).toContain("X = PLOG(TIME)");
  });

  it("drops the fraction of a declared integer", () => {
    const model = parse({
      ABBR: "COMRES=2 DECLARE INTEGER I, INTEGER J, X",
      ...pk("I = WT\nJ = 4\nX = I/J + 0.5"),
    });
    expect(valuesOf(model, "X")).toEqual([17.5, 17.5, 15.5, 15.5]);
    expect(assignments(model.pk)[1]).toEqual(assign("J", number(4)));
    expect(exported(model)).toContain(
      "$ABBREVIATED COMRES=2\n$ABBREVIATED DECLARE INTEGER I, INTEGER J, X\n",
    );
  });
});

it.each<[string, RecordChanges]>([
  ['Verbatim Fortran is not supported: " CL=2', pk('" CL=2')],
  ["Verbatim Fortran", pk('IMAX = 1\n"IMAX=100')],
  ["F_FLAG in $PK", pk("F_FLAG = 1")],
  ["MTIME in $ERROR", error("MTIME(1) = 2")],
  ["MTIME without a number", pk("I = 1\nMTIME(I) = 2")],
  ["$PK does not assign MTIME(2)", pk("MTIME(1) = 2\nX = MPAST(2)")],
  ["MIXNUM is set by NONMEM", pk("MIXNUM = 2")],
  ["MPAST is set by NONMEM", pk("MPAST(1) = 2")],
  ["DOSREC", pk("X = DOSREC(AMT)")],
  ["Assigning to ETA(1)", pk("ETA(1) = 0")],
  ["EXIT 3 1", pk("EXIT 3 1")],
  ["DO is not supported", pk("DO I=1,3\nENDDO")],
  ["DO WHILE is never closed", pk("DO WHILE (WT.LT.0)")],
  ["ENDIF has no IF", pk("IF (WT.GT.0) THEN\nDO WHILE (WT.LT.0)\nENDIF\nENDDO")],
  ["RETURN is not supported", pk("IF (WT.LT.0) RETURN")],
  ["CALL is not supported", error("IF (ICALL.EQ.4.OR.WT.GT.0) CALL RANDOM(2,R)")],
  ["WRITE is not supported", error("IF (ICALL.EQ.4) THEN\nELSE\nWRITE (6,*) Y\nENDIF")],
  ["ICALL is 0 or 1", pk("IF (ICALL.LE.1) X = 1")],
  ["CALLFL=1 in $ERROR", error("CALLFL=1")],
  ["DECLARE X(3)", { ABBR: "DECLARE X(3)" }],
  ["ASIN under $ABBREVIATED PROTECT", { ABBR: "PROTECT", ...pk("X = ASIN(0)") }],
  ["$INPUT has no OCC", { ABBR: "REPLACE THETA(OCC)=THETA(1,2)", ...pk("X = THETA(OCC)") }],
  ["ADVAN2 takes no $DES", { DES: "\nDADT(1) = 0" }],
  ["ADVAN16 is not supported", { SUBROUTINES: "ADVAN16 TOL=6" }],
  ["OTHER=MINE2", { SUBROUTINES: "ADVAN2 TRANS2 OTHER=MINE2" }],
])("refuses at its line: %s", (message, changes) => {
  expect(() => parse(changes)).toThrow(InputError);
  expect(() => parse(changes)).toThrow(message);
  expect(() => parse(changes)).toThrow(/^model.ctl, line \d+: /);
});
