/*
 * The files in files/ hold the study below, as XlsxWriter, openpyxl and R's haven write it.
 * R's foreign::read.xport reads the same values from haven5.xpt.
 */
import { readFileSync } from "node:fs";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/data/input-error.ts";
import { ibmNumber } from "../../src/data/sas-transport.ts";
import { createStartModel } from "../../src/modeling/start-model.ts";
import { bareLoader, valuesOf } from "../support/bare-data.ts";
import { readBack } from "../support/models.ts";

const load = bareLoader();
const fixture = (name: string): Buffer => readFileSync(new URL(`files/${name}`, import.meta.url));
const sheet = "xl/worksheets/sheet2.xml";

function edited(part: string, from: string | RegExp, to: string): Uint8Array {
  const parts = unzipSync(fixture("xlsxwriter.xlsx"));
  const xml = strFromU8(parts[part]!);
  expect(xml).toMatch(from);
  return zipSync({ ...parts, [part]: strToU8(xml.replace(from, to)) });
}

describe.each(["xlsxwriter.xlsx", "openpyxl.xlsx", "haven5.xpt", "haven8.xpt"])("%s", (name) => {
  it("gives the study, which an export keeps", () => {
    const data = load(fixture(name));
    for (const read of [data, readBack(createStartModel(data).model)]) {
      expect(["ID", "TIME", "AMT", "DV", "WT", "SITE"].map((column) => valuesOf(read, column))).toEqual([
        [1, 1, 1, 2, 2],
        [0, 1.5, 48.25, 0, 4],
        [100, 0, 0, 100, 0],
        [0, 4.5, 0.3, 0, 3.25],
        [70.5, 70.5, 70.5, 81, 81],
        [2, 2, 2, 1, 1],
      ]);
    }
    expect(data.notes.join()).toContain('1 for "A&B", 2 for "MALMÖ, S"');
    expect(data.dataset.source?.text).toMatch(/1,2024-02-28[,T]0?9:30:00,\.,4\.5,70\.5,Malmö__S\n/);
  });

  it("is refused when cut short", () => {
    const bytes = fixture(name);
    for (const length of [40, 400, 1200, bytes.length - 80, bytes.length - 1]) {
      expect(() => load(bytes.subarray(0, length))).toThrow(/damaged/);
    }
  });

  it("gives a result or a clear error with any byte spoilt", () => {
    const bytes = fixture(name);
    for (let at = 0; at < bytes.length; at += 293) {
      try {
        load(bytes.map((byte, index) => (index === at ? ~byte : byte)));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }
  });
});

describe("a workbook", () => {
  it("warns of the sheets that are not read, and of hidden rows", () => {
    expect(load(fixture("xlsxwriter.xlsx")).warnings).toEqual([
      expect.stringMatching(/Of 2 sheets, only "PK" is read/),
      expect.stringMatching(/line 7: Hidden rows are read too/),
    ]);
  });

  it.each<[RegExp, string, string | RegExp, string]>([
    [/sheets "PK", "Old" could each be/, "xl/workbook.xml", ' state="hidden"', ""],
    [/E6 has a formula that was never calculated/, sheet, "<v>4.5</v>", "<v/>"],
    [/line 6: DV is "#DIV\/0!"/, sheet, /"E6".*?<\/c>/, '"E6" t="e"><v>#DIV/0!</v></c>'],
    [/line 6: ID is "#REF!"/, sheet, /"A6".*?<\/c>/, '"A6" t="e"><v>#REF!</v></c>'],
    [/line 6: DV is "1904-01-05"/, sheet, /"E6".*?<\/c>/, '"E6" s="DATE"><v>4.5</v></c>'],
    [
      /as far as row 1000000/,
      sheet,
      "</sheetData>",
      '<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>$&',
    ],
  ])("is refused: %s", (message, part, from, to) => {
    const xml = strFromU8(unzipSync(fixture("xlsxwriter.xlsx"))[sheet]!);
    const [, dateStyle = ""] = /"B5" s="(\d+)"/.exec(xml) ?? [];
    expect(() => load(edited(part, from, to.replace("DATE", dateStyle)))).toThrow(message);
  });
});

describe("a SAS transport file", () => {
  it.each([
    ["4110000000000000", 1],
    ["c276a00000000000", -118.625],
    ["401999999999999a", 0.1],
    ["426400", 100],
    ["0000000000000000", 0],
    ["2e00000000000000", undefined],
    ["5f00000000000000", undefined],
    ["4100000000000000", undefined],
    ["5a0000", undefined],
  ])("reads the bytes %s as %s", (hex, value) => {
    expect(ibmNumber(Buffer.from(hex, "hex"))).toBe(value);
  });

  it("is refused with two datasets", () => {
    const bytes = fixture("haven5.xpt");
    expect(() => load(Buffer.concat([bytes, bytes.subarray(240)]))).toThrow(/more than one dataset/);
  });
});
