import { describe, expect, it } from "vitest";
import type { System } from "../../src/model/compartments.ts";
import { add, amount, call, divide, eta, multiply, negate, symbol } from "../../src/model/expression.ts";
import type { Model } from "../../src/model/model.ts";
import { assign } from "../../src/model/statement.ts";
import { baseData, basePk, controlStream, type RecordChanges } from "../support/control-stream.ts";
import { exported, valuesOf } from "../support/exported.ts";
import { modelFrom, readBack } from "../support/models.ts";

const parse = (changes: RecordChanges, csv = baseData) => modelFrom(controlStream(changes), csv);
const withSystem = (model: Model, changes: Partial<System>): Model => ({
  ...model,
  system: { ...model.system!, ...changes },
});
const oral = {
  SUBROUTINES: "ADVAN13 TOL=9",
  MODEL: "COMP=(DEPOT) COMP=(CENTRAL)",
  DES: "\nDADT(1) = -KA*A(1)\nDADT(2) = KA*A(1) - CL/V*A(2)",
};
const saturable = divide(symbol("VM"), add(symbol("KM"), amount("CENTRAL")));

describe("$DES as written", () => {
  it.each([
    ["ADVAN6 TRANS1 TOL=5", "ADVAN6 TOL=5"],
    ["ADVAN=8 TOL4", "ADVAN8 TOL=4"],
    ["ADVAN=ADVAN9, TOL = 3 SS9", "ADVAN9 TOL=3"],
    ["ADVAN13 TOL=6 ATOL=12 SSTOL=6", "ADVAN13 TOL=6 ATOL=12 SSTOL=6"],
    ["advan14 tol=6", "ADVAN14 TOL=6"],
    ["ADVAN15 TOL=6", "ADVAN15 TOL=6"],
  ])("keeps %s and its equations", (written, printed) => {
    const text = exported(parse({ ...oral, SUBROUTINES: written }));
    expect(text).toContain(`$SUBROUTINES ${printed}\n$MODEL\n`);
    expect(text).toContain(`$DES${oral.DES}\n`);
  });

  it("leaves a value that $DES retains shared with the other code", () => {
    const DES = `${oral.DES}\nIF (A(2).GT.PEAK) PEAK = A(2)`;
    const model = parse({ ...oral, PK: `${basePk}\nIF (NEWIND.NE.2) PEAK = 0`, DES });
    expect(exported(model)).toContain(DES);
  });

  it("keeps the time T apart from a variable of that name", () => {
    const model = parse({
      ...oral,
      PK: `${basePk}\nT = WT`,
      DES: `${oral.DES}*T`,
      ERROR: "\nY = F + T*EPS(1)",
    });
    expect(exported(model)).toMatch(/T_OLD = WT\n.*A\(2\)\*T\n.*T_OLD\*EPS/s);
  });
});

describe("ADVAN10", () => {
  const PK = "\nVM = THETA(1)*EXP(ETA(1))\nKM = THETA(2)\nS1 = THETA(3)";
  const model = parse({ SUBROUTINES: "ADVAN10", PK });

  it("follows the integrated Michaelis-Menten law", () => {
    const left = valuesOf(model)[3]! * 1.5;
    expect(100 - left + 20 * Math.log(100 / left)).toBeCloseTo(2 * 8, 4);
  });

  it("is printed as ADVAN10, with any tolerance", () => {
    expect(exported(model)).toContain(`$SUBROUTINES ADVAN10 TRANS1\n\n$PK${PK}\n\n$ERROR`);
    expect(exported(parse({ SUBROUTINES: "ADVAN10 TOL=9", PK }))).toContain("ADVAN10 TRANS1 TOL=9\n");
  });
});

describe("systems that were never text", () => {
  const base = parse({ PK: `${basePk}\nVM = 9\nKM = 30\nKIN = 4\nKOUT = 0.5\nKON = 0.01` });
  const { compartments, flows } = base.system!;

  it("writes saturable elimination beside the linear one", () => {
    const text = exported(
      withSystem(base, { flows: [...flows, { from: "CENTRAL", to: null, rate: saturable }] }),
    );
    expect(text).toContain(`$SUBROUTINES ADVAN13 TOL=7
$MODEL
  COMP=(DEPOT DEFDOSE)
  COMP=(CENTRAL DEFOBSERVATION)`);
    expect(text).toContain("$DES\nDADT(1) = -KA*A(1)\nDADT(2) = KA*A(1) - CL/V*A(2) - VM*A(2)/(KM + A(2))\n");
  });

  it("writes a target that is made, lost and bound", () => {
    const binding = multiply(symbol("KON"), amount("TARGET"));
    const model = withSystem(base, {
      compartments: [
        ...compartments,
        { name: "TARGET", gain: symbol("KIN"), initialAmount: divide(symbol("KIN"), symbol("KOUT")) },
        { name: "COMPLEX" },
      ],
      flows: [
        ...flows,
        { from: "CENTRAL", to: "COMPLEX", rate: binding },
        { from: "TARGET", to: null, rate: add(symbol("KOUT"), multiply(symbol("KON"), amount("CENTRAL"))) },
      ],
    });
    const text = exported(model);
    expect(text).toContain("A_0(3) = KIN/KOUT\n");
    expect(text).toContain("DADT(3) = KIN - (KOUT + KON*A(2))*A(3)\nDADT(4) = KON*A(3)*A(2)\n");
  });

  it("takes etas out of $DES, and has $ERROR work out again what it reads there", () => {
    const code = [
      assign("CONC", divide(amount("CENTRAL"), symbol("V"))),
      assign("FADE", call("EXP", negate(multiply(symbol("KON"), symbol("T"))))),
      assign("EFFECT", multiply(symbol("CONC"), symbol("FADE"))),
      assign("DRIVE", multiply(symbol("EFFECT"), call("EXP", eta(base.omega[0]!.variables[0]!)))),
    ];
    const { error } = parse({ PK: `${basePk}\nEFFECT = 0`, ERROR: "\nY = (F + EFFECT)*(1 + EPS(1))" });
    const text = exported(
      withSystem(
        { ...base, error },
        { compartments: [...compartments, { name: "RESPONSE", gain: symbol("DRIVE") }], equations: { code } },
      ),
    );
    expect(text).toContain(`ETA1_DES = ETA(1)

$DES
CONC_DES = A(2)/V
FADE_DES = EXP(-(KON*T))
EFFECT_DES = CONC_DES*FADE_DES
DRIVE = EFFECT_DES*EXP(ETA1_DES)`);
    expect(text).toContain("$ERROR\nCONC = A(2)/V\nFADE = EXP(-(KON*TIME))\nEFFECT = CONC*FADE\nY =");
  });

  it("adds a new flow to the user's equation, under the new numbers", () => {
    const model = parse({ ...oral, PK: `${basePk}\nVM = 9\nKM = 30` });
    const text = exported(
      withSystem(model, {
        compartments: model.system!.compartments.toReversed(),
        flows: [{ from: "CENTRAL", to: null, rate: saturable }],
      }),
    );
    expect(text).toContain("S1 = V\n");
    expect(text).toContain("DADT(2) = -KA*A(2)\nDADT(1) = KA*A(2) - CL/V*A(1) - VM*A(1)/(KM + A(1))\n");
  });
});

describe("compartments that are switched", () => {
  const INPUT = "ID TIME AMT DV EVID CMT";
  const rows = (...lines: string[]) => ["1,0,100,.,1,1", ...lines, ""].join("\n");
  const urine = (cmt: number) =>
    rows(`1,1,0,.,2,${cmt}`, `1,4,0,2,0,-${cmt}`, `1,4,0,.,2,${cmt}`, `1,9,0,2,0,${cmt}`, "1,9,0,2,0,1");
  const bolus = { INPUT, SUBROUTINES: "ADVAN1 TRANS2" };
  const PK = "\nCL = THETA(1)*EXP(ETA(1))\nV = THETA(2)\nS1 = V";
  const lost = (from: number, to: number) => 100 * (Math.exp(-0.1 * from) - Math.exp(-0.1 * to));

  it.each([
    [2, "F0 = 0.4\nS0 = 5"],
    [100, "FO = 0.4\nS2 = 5"],
    [1000, "F2 = 0.4\nS0 = 5"],
  ])("collects urine in compartment %d", (cmt, code) => {
    const model = parse({ ...bolus, PK: `${PK}\n${code}` }, urine(cmt));
    expect(valuesOf(model)[2]).toBeCloseTo((0.4 * lost(1, 4)) / 5, 8);
    expect(valuesOf(model)[4]).toBeCloseTo((0.4 * lost(4, 9)) / 5, 8);
    expect(exported(model)).toContain(`ADVAN1 TRANS2\n\n$PK${PK}\n${code}\n`);
    expect(readBack(model).dataset.hash).toBe(model.dataset.hash);
  });

  it("has no output compartment until something uses it", () => {
    const names = (changes: RecordChanges) => parse(changes).system!.compartments.map(({ name }) => name);
    expect(names({ PK: `${basePk}\nF0 = 1` })).toEqual(["DEPOT", "CENTRAL"]);
    expect(names({ ERROR: "\nY = F + A(3) + EPS(1)" })).toEqual(["DEPOT", "CENTRAL", "OUTPUT"]);
  });

  it("renumbers the output, with its signs, when a compartment is added", () => {
    const model = parse({ ...bolus, PK: `${PK}\nS2 = 5\nKP = 0.3` }, urine(2));
    const grown = withSystem(model, {
      compartments: [...model.system!.compartments, { name: "TISSUE" }],
      flows: [
        ...model.system!.flows,
        { from: "CENTRAL", to: "TISSUE", rate: symbol("KP") },
        { from: "TISSUE", to: "CENTRAL", rate: symbol("KP") },
      ],
    });
    expect(exported(grown)).toContain("S0 = 5");
    expect(valuesOf(readBack(grown), "CMT")).toEqual([1, 3, -3, 3, 3, 1]);
  });

  const declared = { INPUT, SUBROUTINES: "ADVAN5", PK: `${PK}\nK12 = CL/V` };

  it("keeps a declared compartment that starts off", () => {
    const model = parse(
      { ...declared, MODEL: "COMP=(CENTRAL NOOFF) COMP=(URINE INITIALOFF NODOSE)" },
      urine(2),
    );
    expect(valuesOf(model)[4]).toBeCloseTo(lost(4, 9), 8);
    expect(exported(model)).toContain("COMP=(URINE INITIALOFF NODOSE)");
  });

  it.each<[string, RecordChanges, string]>([
    ["CENTRAL cannot be turned off", { ...bolus, PK }, "1,1,0,.,2,-1"],
    ["URINE cannot be turned off", { ...declared, MODEL: "COMP=CENTRAL COMP=(URINE NOOFF)" }, "1,1,0,.,2,-2"],
    ["has NODOSE", { ...declared, MODEL: "COMP=CENTRAL COMP=(URINE NODOSE)" }, "1,1,5,.,1,2"],
    ["output compartment and takes no doses", { ...bolus, PK }, "1,1,5,.,1,2"],
    ["no record before this has turned on", { ...bolus, PK }, "1,1,0,3,0,2"],
    ["no such compartment", { ...bolus, PK }, "1,1,0,3,0,3"],
  ])("refuses: %s", (message, changes, row) => {
    expect(() => parse(changes, rows(row, "1,2,0,3,0,1"))).toThrow(message);
  });
});
