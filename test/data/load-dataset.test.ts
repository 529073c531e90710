import { describe, expect, it } from "vitest";
import { createStartModel } from "../../src/modeling/start-model.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { bareLoader, valuesOf } from "../support/bare-data.ts";
import { readBack } from "../support/models.ts";

const load = bareLoader();
const rows = ["1,0,100,0,70.5", "1,1,0,4.5,70.5", "1,4,0,2,70.5", "2,0,100,0,81", "2,2,0,3.25,81"];
const header = "ID,TIME,AMT,DV,WT";
const clean = [header, ...rows].join("\n");

describe("a file as people save it", () => {
  const quoted = `"${header.replaceAll(",", '","')}"`;
  it.each<[string, string | Uint8Array]>([
    ["lower case, with units", clean.replace(header, "id,Time (h),amt [mg],dv,Wt")],
    [
      "write.csv",
      [`"",${quoted}`, ...rows.map((row, at) => `"${at + 1}",${row.replace(",100,0", ",100,NA")}`)].join(
        "\n",
      ),
    ],
    ["write.table", [quoted, ...rows.map((row, at) => `"${at + 1}",${row}`)].join("\n").replaceAll(",", " ")],
    ["semicolons and decimal commas", clean.replaceAll(",", ";").replaceAll(".", ",")],
    [
      "tabs in UTF-16",
      Buffer.from(`\ufeff${clean.replaceAll(",", "\t").replaceAll("\n", "\r\n")}`, "utf16le"),
    ],
    [
      "a title, units and empty rows",
      ["Study 12, final,,,", "", header, ",h,mg,mg/L,kg", ...rows, ",,,,"].join("\n"),
    ],
    ["a header commented out", `#${clean}`],
    ["trailing commas", clean.replaceAll("\n", ",\n")],
  ])("gives the same records: %s", (_, text) => {
    const data = load(text);
    expect(data.dataset.hash).toBe(load(clean).dataset.hash);
    expect(data.warnings).toEqual([]);
    expect(valuesOf(readBack(createStartModel(data).model), "WT")).toEqual([70.5, 70.5, 70.5, 81, 81]);
  });

  it("skips the rows that a C column marks", () => {
    const data = load([`C,${header}`, ...rows.map((row, at) => `${at === 2 ? "C" : "."},${row}`)].join("\n"));
    expect(valuesOf(data, "TIME")).toEqual([0, 1, 0, 2]);
    expect(data.warnings[0]).toMatch(/line 4: Rows that are marked C/);
  });
});

describe("names", () => {
  it("takes synonyms only for a missing label, and says so", () => {
    const data = load(clean.replace(header, "SubjID,TAFD,Dose,Conc,WT"));
    expect(valuesOf(data, "AMT")).toEqual([100, 0, 0, 100, 0]);
    expect(data.notes).toContain("Conc is read as DV, since no column has that name.");
    expect(printModel(createStartModel(data).model, { dataFile: "d.csv" }).controlStream).toContain(
      "$INPUT SUBJID=ID TAFD=TIME DOSE=AMT CONC=DV WT",
    );
    expect(load(clean.replace("WT", "CONC")).notes).toEqual([]);
  });

  it.each(["CL", "V", "IPRED", "DATE", "L2", "F1"])(
    "keeps a column %s apart from the model's own names",
    (name) => {
      const model = readBack(createStartModel(load(clean.replace("WT", name))).model);
      expect(valuesOf(model, `${name}_DATA`)[0]).toBe(70.5);
    },
  );
});

describe("cells", () => {
  const text = [
    "ID,TIME,AMT,DV,SEX",
    "A-1,0,9,.,M",
    "A-1,1,.,4,M",
    "B 2,0,9,.,f",
    "B 2,1,.,3,F",
    "B 2,2,.,2,NA",
  ];

  it("codes text, and exports both the text and the codes", () => {
    const data = load(text.join("\n"));
    const { model } = createStartModel(data);
    for (const each of [data, readBack(model)]) {
      expect(valuesOf(each, "ID")).toEqual([1, 1, 2, 2, 2]);
      expect(valuesOf(each, "SEX")).toEqual([2, 2, 1, 1, -99]);
    }
    expect(printModel(model, { dataFile: "d.csv" }).data).toContain("\nA-1,1,.,4,M,1,2\n");
  });

  it("does not read an identifier as a Fortran exponent", () => {
    expect(valuesOf(load(clean.replace(/^1,/gm, "1-1,").replace(/^2,/gm, "10-2,")), "ID")).toEqual([
      1, 1, 1, 2, 2,
    ]);
  });

  it.each(["NA", ".", "", "-99", "NS"])("does not fit a DV of '%s'", (cell) => {
    const data = load(clean.replace("4.5", cell));
    expect(valuesOf(data, "MDV")).toEqual([1, 1, 0, 1, 0]);
    expect(data.notes[0]).toMatch(/left out with MDV = 1: 1 in all, the first at .*line 3/);
  });

  it.each(["BLQ", "<0.05"])("refuses a DV of '%s' without a method, unless MDV leaves it out", (cell) => {
    expect(() => load(clean.replace("4.5", cell))).toThrow(/line 3: DV is .*\n.*--lloq-method/);
    const data = load(`ID,TIME,AMT,DV,MDV\n1,0,100,0,1\n1,1,0,4,0\n1,9,0,${cell},1`);
    expect(valuesOf(data, "MDV")).toEqual([1, 0, 1]);
  });

  it("lets no comma in a value shift a row unnoticed", () => {
    const noted = `${header},NOTE\n${rows.join(",\n")},\n`;
    const tabbed = noted.replaceAll(",", "\t");
    expect(() => load(tabbed.replace("4.5", "4,5"))).toThrow(/line 3: DV is "4,5"/);
    expect(valuesOf(load(tabbed.replace("81\t", "81\tlate, lost")), "WT")).toEqual([
      70.5, 70.5, 70.5, 81, 81,
    ]);
    expect(load(noted.replace("4.5", "4,5")).warnings).toContainEqual(
      expect.stringMatching(/line 3: .*more cells/),
    );
  });

  it("takes a repeated dose only on dose records, and a duration as a rate", () => {
    const data = load("ID,TIME,DOSE,DV,EVID,TINF\n1,0,50,.,1,2\n1,3,50,4,0,2");
    expect([valuesOf(data, "AMT"), valuesOf(data, "RATE")]).toEqual([
      [50, 0],
      [25, 0],
    ]);
  });
});

it.each([
  ["no ID", clean.replace("ID", "CHILD"), /line 1: There is no ID column among CHILD, TIME/],
  ["a misspelt TIME", clean.replace("TIME", "TMIE"), /no TIME column[\s\S]*Is it TMIE\?/],
  ["no AMT", clean.replace("AMT", "GIVEN"), /no AMT column/],
  ["two DV", clean.replace("WT", "dv"), /Columns 4 \(DV\) and 5 \(dv\) could both be DV/],
  ["no header", rows.join("\n"), /no header/],
  ["a row of totals", `${clean}\nTotal,7,200,9.75,373.5`, /line 7: ID is "Total"/],
  ["no records", header, /no records/],
  ["a dose on every row", "ID,TIME,DOSE,DV\n1,0,5,0\n1,1,5,2", /DOSE has an amount on every row/],
  ["no doses", clean.replaceAll(",100,", ",0,"), /no doses/],
  ["a faulty clock time", clean.replace("1,4,", "1,4:30pm,"), /line 4: TIME is "4:30pm"[\s\S]*24-hour clock/],
  ["a missing time", clean.replace("1,4,", "1,.,"), /line 4: TIME is missing/],
  ["a decimal comma among commas", clean.replace("4.5", "4,5"), /line 3: The row has 6 cells/],
  ["a thousands separator", clean.replace("3.25,81", '3.25,"1,081"'), /line 6: WT is "1,081"/],
  [
    "doses apart from samples",
    [header, ...[0, 3, 1, 2, 4].map((at) => rows[at])].join("\n"),
    /line 4: ID 1 comes back/,
  ],
  ["two analytes", "ID,TIME,AMT,DV,DVID\n1,0,5,0,0\n1,1,0,2,1\n1,1,0,80,2", /DVID is 1, 2/],
  [
    "a compartment switched off",
    "ID,TIME,AMT,DV,CMT\n1,0,5,0,1\n1,1,0,2,2\n1,2,0,.,-1",
    /line 4: CMT is negative/,
  ],
])("refuses %s", (_, text, message) => {
  expect(() => load(text)).toThrow(
    expect.objectContaining({ name: "InputError", message: expect.stringMatching(message) }),
  );
});
