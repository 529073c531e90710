import { describe, expect, it } from "vitest";
import { createDataset, setColumn } from "../../src/data/dataset.ts";
import { createStartModel } from "../../src/modeling/start-model.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { bareLoader, valuesOf } from "../support/bare-data.ts";
import { controlStream } from "../support/control-stream.ts";
import { modelFrom, readBack } from "../support/models.ts";

/** One subject's rows from "date time" pairs: a dose, then samples. */
const rows = (moments: string, id = 1): string =>
  moments
    .split(", ")
    .map((moment, at) => `${id},${moment.replace(" ", ",")},${at === 0 ? "100,." : `0,${9 - at}`}\n`)
    .join("");

describe("under a control stream", () => {
  function read(csv: string, label = "DATE=DROP", options = "", more = "") {
    const warnings: string[] = [];
    const text = controlStream({ INPUT: `ID ${label} TIME AMT DV ${more}`, DATA: `pk.csv ${options}` });
    const model = modelFrom(text, csv, (message) => warnings.push(message));
    expect(readBack(model).dataset.hash).toBe(model.dataset.hash);
    return { model, warnings, times: valuesOf(model, "TIME") };
  }

  it.each<[string, string, number[], string?]>([
    ["DROP", "x 9:15, x 14.5, x 33:20:30", [0, 5.25, 24.09]],
    ["DROP", "x 9.125, x 14.5", [9.125, 14.5]],
    ["DATE=DROP", "12/31/99 23:00, 1-1-00 1:10, 3/1/2000 23", [0, 2.17, 61 * 24]],
    ["DAT1=DROP", "28.02.2019 8, 01.03.2019 8", [0, 24]],
    ["DAT2=DROP", "2020-02-28 8, 2020-03-01 8", [0, 48]],
    ["DAT3=DROP", "20-01-02 8, 20-02-02 7", [0, 23]],
    ["DAT2=DROP", "10-12 8, 10-14 10", [0, 50]],
    ["DAT3=DROP", "28-2 8, 29-2 8, 1-3 8", [0, 24, 48]],
    ["DATE", "-1 22, 0 2, 3 0", [0, 4, 74]],
    ["DATE=DROP", "12/31/50 8, 1/1/51 8", [0, 24], "LAST20=51"],
    ["DROP", "x 8:00, x 16:00", [0, 0.33], "TRANSLATE=(TIME/24)"],
    ["DROP", "x 8, x 16", [0.3333, 0.6667], "TRANSLATE=(TIME/24/4)"],
    ["DROP", "x 8, x 16", [0.333, 0.667], "TRANSLATE = ( TIME / 24.000 )"],
    ["DROP", "x 8:00, x 9:00, x 10:30", [0, 2.5], "IGNORE=(TIME.EQ.9:00)"],
  ])("%s: %s", (label, moments, times, options) => {
    expect(read(rows(moments), label, options).times).toEqual(times);
  });

  it("one colon makes every subject start at 0, as does a reset", () => {
    const csv = "1,8,100,.,1\n1,9,0,3,0\n1,7,100,.,4\n1,10,0,3,0\n2,6:30,100,.,1\n2,7,0,3,0\n";
    expect(read(csv, "", "", "EVID").times).toEqual([0, 1, 0, 3, 0, 0.5]);
  });

  it("II may be a clock time by itself, and be divided", () => {
    const csv = "1,5,100,.,1:30,2\n1,9,100,.,12,1\n1,30,0,3,.,.\n";
    const plain = read(csv, "", "", "II ADDL");
    expect([plain.times, valuesOf(plain.model, "II")]).toEqual([
      [5, 9, 30],
      [1.5, 12, 0],
    ]);
    expect(valuesOf(read(csv, "", "TRANSLATE=(II/24)", "II ADDL").model, "II")).toEqual([0.06, 0.5, 0]);
  });

  it("warns where the missing year matters", () => {
    const { times, warnings } = read(rows("2/28 8, 3/1 8"));
    expect(times).toEqual([0, 24]);
    expect(warnings).toEqual([expect.stringMatching(/line 2: DATE has no year/)]);
  });

  it("an export keeps the dates, unless the times are no longer theirs", () => {
    const { model } = read(rows("1/1/20 8:00, 1/2/20 9:00"), "DATE=DROP", "TRANSLATE=(TIME/24)");
    expect(printModel(model, { dataFile: "d" }).data).toContain("1/2/20,9:00");
    const dataset = setColumn(model.dataset, "TIME", Float64Array.of(1, 2.125));
    expect(valuesOf(readBack({ ...model, dataset }), "TIME")).toEqual([1, 2.125]);
    const days = read(rows("1 8, 2 9"), "DATE").model;
    expect(valuesOf(readBack({ ...days, dataset: createDataset(days.dataset.columns) }), "TIME")).toEqual([
      0, 25,
    ]);
  });

  it.each<[RegExp, string, string?, string?]>([
    [/line 2: DATE is "13\/1\/20".*DAT1 for day-month-year/s, "12/1/20 8, 13/1/20 8"],
    [/line 2: DATE is "2\/29\/19"/, "2/28/19 8, 2/29/19 8"],
    [/line 2: DATE is ".", but "1\/1\/20" on line 1/, "1/1/20 8, . 9"],
    [/line 2: TIME is "8:75"/, "1 8, 1 8:75"],
    [/TIME goes back/, "12/31/50 8, 1/1/51 8"],
    [/Write DATE=DROP/, "1/1/20 8, 1/1/20 9", "DATE"],
    [/more than one date/, "1 8, 1 9", "DATE=DROP DAT1=DROP"],
    [/TRANSLATE=\(DV\/2\) in \$DATA cannot be read/, "1 8, 1 9", "DROP", "TRANSLATE=(DV/2)"],
    [/cannot be read/, "1 8, 1 9", "DROP", "TRANSLATE=(TIME/0)"],
  ])("refuses: %s", (message, moments, label, options) => {
    expect(() => read(rows(moments), label, options)).toThrow(message);
  });
});

describe("in a bare dataset", () => {
  const load = bareLoader();
  const study = (heading: string, moments: string): string =>
    `ID,${heading},TIME,AMT,DV\n${[1, 2, 3].map((id) => rows(moments, id)).join("")}`;

  it.each<[string, string, number[]]>([
    ["ARM", "1 8:00, 1 9:20, 1 12:00", [0, 1.33, 4]],
    ["Date", "1/2/20 22:00, 1/3/20 2:00, 1/4/20 2:00", [0, 4, 28]],
    ["DAT1", "1/2/20 8, 2/2/20 9, 3/2/20 9", [0, 25, 49]],
    ["DATE", "2020-02-28 22:00, 2020-02-29 2:00, 2020-03-01 2:00", [0, 4, 28]],
    ["ARM", "1 2020-02-28T22:00, 1 2020-02-29 02:00:00, 1 2020-03-01T02:00", [0, 4, 28]],
    ["DATE", "1 0, 1 2, 3 2", [0, 2, 50]],
    ["DATE", "1/2/20 0, 1/2/20 0.083, 1/3/20 24", [0, 0.083, 24]],
    ["DATE", "1/2/20 0, 1/3/20 24, 1/4/20 48", [0, 24, 48]],
    ["DATE", "02JAN20 0, 02JAN20 2, 03JAN20 24", [0, 2, 24]],
  ])("%s: %s", (heading, moments, times) => {
    const data = load(study(heading, moments));
    expect(valuesOf(data, "TIME")).toEqual([...times, ...times, ...times]);
    expect(valuesOf(readBack(createStartModel(data).model), "TIME")).toEqual(valuesOf(data, "TIME"));
  });

  it("says how it read the dates, and keeps them in an export", () => {
    const data = load(study("DATE", "1/2/20 22:00, 1/3/20 2:00, 1/4/20 2:00"));
    expect(data.notes).toContainEqual(expect.stringContaining("on the day in DATE (month-day-year)"));
    expect(printModel(createStartModel(data).model, { dataFile: "d" }).data).toContain("1/3/20,2:00");
  });

  it("refuses DAT3 dates in the form that a workbook's date cells have", () => {
    const dates = "2020-01-02 22:00, 2020-01-03 2:00, 2020-01-04 2:00";
    expect(() => load(study("DAT3", dates))).toThrow("DAT3 means year-day-month");
    expect(valuesOf(load(study("DAT2", dates)), "TIME").slice(0, 3)).toEqual([0, 4, 28]);
  });

  it("reads II as hours and minutes", () => {
    const data = load("ID,TIME,AMT,DV,II,ADDL\n1,0,9,.,1:30,2\n1,8,0,3,.,.\n1,9,0,2,.,.\n");
    expect(valuesOf(data, "II")).toEqual([1.5, 0, 0]);
  });
});
