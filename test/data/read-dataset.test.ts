import { describe, expect, it } from "vitest";
import { findColumn } from "../../src/data/dataset.ts";
import { InputError } from "../../src/data/input-error.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { baseData, controlStream, type RecordChanges } from "../support/control-stream.ts";
import { modelFrom } from "../support/models.ts";

function read(csv: string, changes: RecordChanges = {}) {
  const warnings: string[] = [];
  const model = modelFrom(controlStream(changes), csv, (message) => warnings.push(message));
  return { model, warnings, column: (name: string) => [...findColumn(model.dataset, name)!] };
}

const clean = read(baseData).model.dataset.hash;
const withSite = { INPUT: "ID TIME AMT DV SITE=DROP WT" };
const addSite = (site: string) =>
  baseData.replace(",WT", ",SITE,WT").replace(/,(70.5|62)\n/g, `,${site},$1\n`);

describe("files that NONMEM reads", () => {
  it.each<[string, string, RecordChanges?]>([
    ["blanks", baseData.replaceAll(",", "   ").replaceAll("\n1", "\n  1")],
    ["tabs", baseData.replaceAll(",", "\t")],
    ["blanks beside commas", baseData.replaceAll(",", " , ")],
    ["empty cells", baseData.replaceAll(",.,", ",,")],
    ["surplus columns", baseData.replaceAll("\n", ",some text\n")],
    ["a comment character", `C${baseData}C2,9,0,1,62\n`, { DATA: "pk.csv IGNORE=C" }],
    ["a header that a filter removes", baseData, { DATA: "pk.csv IGNORE=(ID='ID')" }],
    ["another column as WT", addSite("7").replace("SITE,WT", "WT,MASS"), withSite],
    ["text in a dropped column", addSite("Lund"), withSite],
  ])("%s", (_, csv, changes) => {
    const { model, warnings } = read(csv, changes);
    expect([model.dataset.hash, warnings]).toEqual([clean, []]);
  });

  it("fills nulls with the NULL character", () => {
    expect(read(baseData, { DATA: "pk.csv IGNORE=@ NULL=9" }).column("DV")).toEqual([9, 3.5, 9, 2.25]);
  });

  it.each([
    ["IGNORE=(ID.EQ.2)", [0, 2]],
    ["IGNORE(TIME>5) IGNORE=(WT.EQN.62, TIME.LT.0)", [0, 2]],
    ["IGNORE (TIME .GE. 8)", [0, 2, 0]],
    ["ACCEPT=(ID 1, TIME==8)", [0, 2, 8]],
    ["IGNORE=(WT.EQN.62.0)", [0, 2]],
    ["RECORDS=3 IGNORE=(TIME=0)", [2]],
  ])("filters by %s", (filter, times) => {
    expect(read(baseData, { DATA: `pk.csv IGNORE=@ ${filter}` }).column("TIME")).toEqual(times);
  });

  it.each<[string, string, RecordChanges, RegExp]>([
    ["a text filter that misses", baseData, { DATA: "pk.csv IGNORE=@ IGNORE=(ID.EQ.2.0)" }, /compares text/],
    ["a short row", baseData.replace("2.25,62", "2.25"), {}, /line 5: .*fewer cells/],
    ["a long row", baseData.replace("2.25", "2,25"), {}, /line 5: .*more cells/],
    ["a blank that shifts numbers", addSite("Site 1"), withSite, /blank inside a cell/],
    ["a header in another order", baseData.replace("DV,WT", "WT,DV"), {}, /DV, WT in other places/],
    ["a column that $INPUT forgets", addSite("7"), {}, /WT in column 6, but .* column 5 \(SITE\)/],
    ["a shift under two headers", `a,b,c,d,e\n${baseData.replace("DV,WT", "WT,DV")}`, {}, /DV, WT in other/],
    ["a null observation", baseData.replace("3.5", "."), {}, /line 3: .*fitted as 0/],
  ])("warns of %s", (_, csv, changes, warning) => {
    expect(read(csv, changes).warnings).toEqual([expect.stringMatching(warning)]);
  });
});

describe("files that NONMEM would not read", () => {
  it.each<[string, string, RecordChanges?]>([
    ["a header without IGNORE", baseData, { DATA: "pk.csv" }],
    ["a row of units", baseData.replace("\n", "\n-,h,mg,mg/L,kg\n")],
    ["a row of dashes", baseData.replace("\n", "\n,-,-,-,-\n")],
    ["blank lines", `${baseData.replace("\n2", "\n\n2")}\n,,,,\n`],
    ["NA", baseData.replaceAll(",.,", ",NA,")],
    ["quoted numbers", baseData.replace(/\d[\d.]*/g, '"$&"')],
    ["a quoted header", baseData.replace(/[A-Z]+/g, '"$&"')],
    ["a quoted comma", addSite('"Lund, ""SE"""'), withSite],
    ["a blank in dropped text", addSite("New York"), withSite],
    ["semicolons and decimal commas", baseData.replaceAll(",", ";").replace(/(\d)\./g, "$1,")],
  ])("%s: read with one warning, and exported clean", (_, csv, changes) => {
    const { model, warnings } = read(csv, changes);
    expect([model.dataset.hash, warnings.length]).toEqual([clean, 1]);
    const printed = printModel(model, { dataFile: "data.csv" });
    const again = modelFrom(printed.controlStream, printed.data, (message) => expect.fail(message));
    expect(again.dataset.hash).toBe(clean);
    expect(again.layout.items).toEqual(model.layout.items);
  });

  it.each([
    ["write.csv", '"",', '"', ","],
    ["write.csv without quotes", ",", "", ","],
    ["write.csv2", '"",', '"', ";"],
    ["write.table", "", '"', " "],
  ])("skips the row names of %s, unless $INPUT lists them", (_, heading, quote, separator) => {
    const [header = "", ...rows] = baseData.trimEnd().split("\n");
    const named = rows.map((row, at) => `${quote}${at + 1}${quote},${row}`);
    const csv = [heading + header.replace(/\w+/g, `${quote}$&${quote}`), ...named]
      .join("\n")
      .replaceAll(",", separator);
    const { model, warnings } = read(csv);
    expect(model.dataset.hash).toBe(clean);
    expect(warnings.filter((warning) => /row names/.test(warning))).toHaveLength(1);
    const printed = printModel(model, { dataFile: "data.csv" });
    expect(modelFrom(printed.controlStream, printed.data, expect.fail).dataset.hash).toBe(clean);
    expect(read(csv, { INPUT: "DROP ID TIME AMT DV WT" }).model.dataset.hash).toBe(clean);
  });

  it("takes non-breaking spaces around a cell as blanks", () => {
    expect(read(baseData.replaceAll(",", "\u00a0,\u00a0")).model.dataset.hash).toBe(clean);
  });
});

describe("faulty records", () => {
  const withItem = (name: string, dose: number, observation = 0): [string, RecordChanges] => [
    `1,0,100,0,${dose}\n1,2,0,3.5,${observation}\n`,
    { INPUT: `ID TIME AMT DV ${name}` },
  ];

  it.each<[RegExp, string, RecordChanges?]>([
    [/pk.csv, line 3: DV \(column 4\) is "<0.1"/, baseData.replace("3.5", "<0.1")],
    [/line 3: DV is NA/, baseData.replace("3.5", "NA")],
    [/line 3: .*thousands separator/s, baseData.replace("3.5", "3\u00a0500")],
    [/line 3: .*comma.*tabs/, "1\t0\t100\t0\t7\n1\t1\t0\t3\t7\n1\t2\t0\t3,5\t7\n"],
    [/line 2: 1.500 has a point/, "1;1;0;3,5;7\n1;2;0;1.500;7\n"],
    [/line 5: TIME goes back from 0 to -8 within ID 2/, baseData.replace("2,8", "2,-8")],
    [/has no observations/, "1,0,100,0,70\n"],
    [/has no records/, "ID,TIME,AMT,DV,WT\n"],
    [/filters in \$DATA leave no records/, baseData, { DATA: "pk.csv IGNORE=@ ACCEPT=(ID=3)" }],
    [/line 1: EVID is 5/, ...withItem("EVID", 5)],
    [/line 1: AMT is 100 on a record with EVID 0/, ...withItem("EVID", 0)],
    [/line 1: MDV is 2/, ...withItem("MDV", 2)],
    [/line 1: SS is 4/, ...withItem("SS", 4)],
    [/SS is 1, but the dose has no II/, ...withItem("SS", 1)],
    [/ADDL is 3, but the dose has no II/, ...withItem("ADDL", 3)],
    [/RATE is -2, but \$PK does not assign D1/, ...withItem("RATE", -2)],
    [/RATE is -1, but \$PK does not assign R1/, ...withItem("RATE", -1)],
    [/RATE is -3/, ...withItem("RATE", -3)],
    [/line 1: CMT is 4, but there is no such/, ...withItem("CMT", 4)],
    [/line 2: CMT 3 is the output compartment/, ...withItem("CMT", 1, 3)],
    [/line 2: CMT is -2, but CENTRAL/, ...withItem("CMT", 1, -2)],
  ])("refuses: %s", (message, csv, changes) => {
    expect(() => read(csv, changes)).toThrow(message);
    expect(() => read(csv, changes)).toThrow(InputError);
  });
});

it.each([
  "IGNORE = (ID == 1)",
  "IGNORE (ID.EQ.1)",
  "IGN( ID = '1' )",
  "ignore=(id .eqn. 1.0)",
  "IGNORE=(ID 1)",
  "IGNORE=(ID.EQ.7,\n  WT>=70.5)",
  "IGNORE=\n(ID/=2)",
  "ACCEPT = (ID == 2)",
])("reads the filter %s", (filter) => {
  expect(read(baseData, { DATA: `pk.csv IGNORE = @ ${filter}` }).column("ID")).toEqual([2, 2]);
});
