import { describe, expect, it } from "vitest";
import { createDataset, withColumn } from "../../src/data/dataset.ts";
import { estimate } from "../../src/engine/estimate.ts";
import type { System } from "../../src/model/compartments.ts";
import { number, symbol } from "../../src/model/expression.ts";
import type { Model } from "../../src/model/model.ts";
import { rewriteStatements } from "../../src/model/traverse.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { baseData, basePk, controlStream, type RecordChanges } from "../support/control-stream.ts";
import { modelFrom, readBack } from "../support/models.ts";

const routedData =
  "ID,TIME,AMT,DV,CMT,SITE\n1,0,100,.,1,A\n1,2,0,3.5,2,A\n1,5,0,9,2,X\n#note\n1,8,0,2.25,2,A\n";
const routed = { INPUT: "ID TIME AMT DV CMT SITE=DROP", DATA: "pk.csv IGNORE=@ IGNORE=(SITE.EQ.X)" };
const parse = (changes: RecordChanges = {}, csv = baseData) => modelFrom(controlStream(changes), csv);

function objective(model: Model) {
  const fit = estimate(model, { evaluate: true });
  return fit.status === "fitted" ? fit.ofv : expect.fail(fit.reason);
}

/** Prints, and checks that the result has the model's objective value. */
function print(model: Model) {
  const { controlStream: text, data } = printModel(model, { dataFile: "data.csv" });
  expect(objective(modelFrom(text, data))).toBeCloseTo(objective(model), 8);
  return { text, data };
}

function change(model: Model, edit: (system: System) => Partial<System>): Model {
  return { ...model, system: { ...model.system!, ...edit(model.system!) } };
}

const zeroOrder = (model: Model) =>
  change(model, ({ compartments, flows, doses }) => ({
    compartments: [{ ...compartments[1]!, duration: symbol("KA") }, ...compartments.slice(2)],
    flows: flows.slice(1),
    doses: doses.map((route) => ({ ...route, compartment: "CENTRAL", input: "duration" })),
  }));

function withTransits(model: Model, count: number) {
  const names = Array.from({ length: count }, (_, at) => `TRANSIT${at + 1}`);
  return change(model, ({ compartments, flows, doses }) => ({
    compartments: [...names.map((name) => ({ name })), ...compartments],
    flows: [...names.map((from, at) => ({ from, to: names[at + 1] ?? "DEPOT", rate: number(20) })), ...flows],
    doses: doses.map((route) => ({ ...route, compartment: "TRANSIT1" })),
  }));
}

describe("reserved names", () => {
  it("follow their compartments, all at once and in tables too", () => {
    const PK = "\nCL = THETA(1)*EXP(ETA(1))\nV2 = THETA(2)\nV3 = 50\nQ = 4\nKA = THETA(3)\nS2 = V2";
    const { text } = print(zeroOrder(parse({ SUBROUTINES: "ADVAN4 TRANS4", PK, TABLE: "V2 V3 S2" })));
    expect(text).toContain("ADVAN3 TRANS4");
    expect(text).toContain("V1 = THETA(2)\nV2 = 50\nQ = 4\nKA = THETA(3)\nS1 = V1\nD1 = KA\n");
    expect(text).toContain("$TABLE V1 V2 S1");
  });

  it("are taken from a variable that would gain their meaning", () => {
    const { text } = print(zeroOrder(parse({ PK: `${basePk}\nF1 = 0.5\nALAG1 = THETA(3)`, TABLE: "F1" })));
    expect(text).toContain("F1_OLD = 0.5\nALAG1_OLD = THETA(3)");
    expect(text).toContain("$TABLE F1_OLD");
  });

  it("are taken from a column that would gain their meaning", () => {
    const model = parse({ INPUT: "ID TIME AMT DV K23", PK: basePk.replace("THETA(2)", "THETA(2)*K23/70") });
    expect(print(withTransits(model, 1)).text).toContain("$INPUT ID TIME AMT DV K23_OLD");
  });

  it("MU_n follows its eta, and is renamed without one", () => {
    const PK =
      "\nMU_1 = THETA(1)\nMU_2 = THETA(2)\nCL = MU_1 + ETA(1)\nV = MU_2 + ETA(2)\nKA = THETA(3)\nS2 = V";
    const model = parse({ PK, OMEGA: "0.1 0.2", TABLE: "ID ETA1 ETA2" });
    const swapped = print({ ...model, omega: model.omega.toReversed() }).text;
    expect(swapped).toContain("MU_2 = THETA(1)\nMU_1 = THETA(2)\nCL = MU_2 + ETA(2)");
    expect(swapped).toContain("$TABLE ID ETA2 ETA1");
    const pk = rewriteStatements(model.pk, (node) =>
      node.kind === "eta" && node.name === "ETA_1" ? number(0) : node,
    );
    const reduced = print({ ...model, pk, omega: model.omega.slice(1) }).text;
    expect(reduced).toContain("MU1_OLD = THETA(1)\nMU_1 = THETA(2)");
    expect(reduced).toContain("$TABLE ID ETA1\n");
  });
});

describe("the ADVAN", () => {
  it("is a ready-made one whatever the order of the compartments", () => {
    const model = change(parse(), ({ compartments }) => ({ compartments: compartments.toReversed() }));
    expect(print(model).text).toBe(print(parse()).text);
  });

  it("is ADVAN5 for other graphs, with a T in the rates of large ones", () => {
    expect(print(withTransits(parse(), 1)).text).toMatch(
      /TRANSIT1 DEFDOSE.*S3 = V\nK12 = 20\nK23 = KA\nK30 = CL\/V/s,
    );
    expect(print(withTransits(parse(), 10)).text).toContain("K11T12 = KA");
    expect(printModel(withTransits(parse(), 30), { dataFile: "d" }).controlStream).toMatch(
      /^\$SIZES PC=33\n/,
    );
  });
});

describe("the data", () => {
  it("gets new CMT and RATE values, and keeps dropped columns, comments and filtered rows", () => {
    const { text, data } = print(zeroOrder(parse(routed, routedData)));
    expect(text).toContain("CMT SITE=DROP RATE\n$DATA data.csv IGNORE=@ IGNORE=(SITE.EQ.X)");
    expect(data).toBe(
      "ID,TIME,AMT,DV,CMT,SITE,RATE\n1,0,100,.,1,A,-2\n1,2,0,3.5,1,A,0\n1,5,0,9,2,X,.\n#note\n1,8,0,2.25,1,A,0\n",
    );
  });

  it("keeps the old CMT for the code that reads it", () => {
    const ERROR = "\nW = 1\nIF (CMT.EQ.2) W = 2\nY = F + W*EPS(1)";
    const { text } = print(withTransits(parse({ ...routed, ERROR }, routedData), 2));
    expect(text).toContain("$INPUT ID TIME AMT DV CMT_OLD SITE=DROP CMT");
    expect(text).toContain("IF (CMT_OLD.EQ.2)");
  });

  it("gets a CMT column when the dose is not where NONMEM would put it", () => {
    const model = change(parse(), () => ({ doses: [{ cmt: 0, compartment: "CENTRAL", input: "recorded" }] }));
    expect(print(model).data).toContain("WT,CMT\n1,0,100,.,70.5,2\n");
  });

  it("gets derived columns, even under the label of a dropped one", () => {
    const model = parse(routed, routedData);
    const dataset = withColumn(model.dataset, { name: "SITE", values: Float64Array.of(1, 2, 3) });
    expect(print({ ...model, dataset }).text).toMatch(/SITE_FILE=DROP SITE\n.*SITE_FILE.EQ.X/);
  });

  it("is written from its numbers when it has no source, or no longer matches it", () => {
    const model = parse(routed, routedData);
    const { columns, source } = model.dataset;
    const first = columns.map((column) => ({ ...column, values: column.values.slice(0, 2) }));
    for (const from of [undefined, { ...source!, lines: source!.lines.slice(0, 2) }]) {
      const { data } = print({ ...model, dataset: createDataset(first, from) });
      expect(data).toBe("ID,TIME,AMT,DV,CMT\n1,0,100,0,1\n1,2,0,3.5,2\n");
    }
  });

  it("has a header that the comment character covers, and no record that it does", () => {
    const lettered = parse({ INPUT: "DROP ID TIME AMT DV", DATA: "pk.csv" }, "A,1,0,100,0\nA,1,2,0,3\n");
    expect(print(lettered).data).toMatch(/^#DROP,ID.*\nA,1/);
    expect(print(parse({ DATA: "pk.csv IGNORE=C" })).data).toMatch(/^CID,TIME/);
  });
});

describe("text", () => {
  it("stays text, within 160 columns", () => {
    const hostile = `one\n$THETA 5\r$DES ${"long ".repeat(50)}${"x".repeat(200)} &`;
    const base = parse();
    const model: Model = {
      ...base,
      description: hostile,
      notes: [hostile],
      pk: [{ kind: "comment", comment: hostile }, ...base.pk.map((one) => ({ ...one, comment: hostile }))],
      thetas: base.thetas.map((theta) => ({ ...theta, comment: hostile })),
    };
    for (const line of print(model).text.split("\n")) expect(line).toMatch(/^(?:.{0,159}[^&])?$/);
    expect(readBack(model).thetas).toHaveLength(3);
  });

  it("keeps a run record's header, and is the same when printed again", () => {
    const model = modelFrom(`;; 1. Based on: 4\n${controlStream({ PROBLEM: "Base; oral" })}`, baseData);
    expect(print(model).text).toMatch(/^;; 1. Based on: 4\n\$PROBLEM Base; oral\n/);
    expect(print(readBack(model))).toEqual(print(model));
  });

  it("quotes a data file's name where needed", () => {
    const printed = printModel(parse(), { dataFile: "Jo's data; 2.csv" });
    expect(modelFrom(printed.controlStream, printed.data).layout.path).toBe("Jo's data; 2.csv");
  });
});

it("asks for MATRIX=R in place of the expected information, and says so only while that holds", () => {
  const { text, data } = print({ ...parse(), covariance: { method: "EFIM", otherOptions: ["PRINT=E"] } });
  expect(text).toMatch(/^; .*expected information.*\n\$COVARIANCE MATRIX=R PRINT=E$/m);
  expect(print(modelFrom(text, data)).text).not.toContain("expected information");
});

it("keeps a run record before $PROBLEM, and other comments after it", () => {
  const header = ";; 1. Based on: 5\n;; 2. Description:\n;; with weight\n";
  const { text } = print(modelFrom(`${header}; a remark\n${controlStream()}`, baseData));
  expect(text.slice(0, text.indexOf("\n$INPUT"))).toBe(`${header}$PROBLEM Oral study\n; a remark\n`);
});
