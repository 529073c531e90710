import { expect, it } from "vitest";
import { dropDisagreements, parseDatainfo } from "../../src/data/datainfo.ts";
import { columnRoles } from "../../src/data/infer-roles.ts";
import { bareLoader, valuesOf } from "../support/bare-data.ts";

const load = bareLoader();
const csv = `WHO,WHEN,GIVEN,LEVEL,SIZE,GRADE,AGE,JUNK
1,0,9,0,70,1,30,a
1,1,0,4,70,1,30,b
2,0,9,0,81,2,40,c
2,1,0,3,81,2,40,d
3,0,9,0,64,7,50,e
3,1,0,5,64,7,50,f
4,0,9,0,-1,2,60,g
4,1,0,5,-1,2,60,h`;
const columns: { name: string; type?: string; scale?: string; descriptor?: string; drop?: boolean }[] = [
  { name: "WHO", type: "id" },
  { name: "WHEN", type: "idv" },
  { name: "GIVEN", type: "dose" },
  { name: "LEVEL", type: "dv" },
  { name: "SIZE", type: "covariate", scale: "ratio", descriptor: "body weight" },
  { name: "GRADE", type: "covariate", scale: "ordinal" },
  { name: "AGE" },
  { name: "JUNK", drop: true },
];
const nested = columns.map(({ name, drop, descriptor, ...rest }) => {
  const variable = { name, ...rest, properties: { descriptor } };
  return { name, drop, variable_mapping: name === "LEVEL" ? { 1: variable, 2: variable } : variable };
});

it.each([
  ["1.7", { columns }],
  ["2.x", { __version__: 1, columns: nested }],
])("takes all roles from a datainfo of Pharmpy %s, and guesses none", (_, datainfo) => {
  const data = load(csv, { ...datainfo, missing_data_token: "-1" });
  expect(data.dataset.columns.map(({ name }) => name).join(" ")).toBe("ID TIME AMT DV SIZE GRADE AGE");
  const assigned = columnRoles(data);
  expect(assigned.roles).toEqual({
    covariates: [
      { name: "SIZE", kind: "continuous" },
      { name: "GRADE", kind: "categorical" },
    ],
    bodyWeight: "SIZE",
    missingValue: -1,
  });
  expect(valuesOf(assigned, "SIZE").at(-1)).toBe(-1);
  expect(columnRoles(data, { ignoreDatainfoFallback: true }).roles).toEqual({
    covariates: [],
    missingValue: -1,
  });
});

it("reads its words in any letter case, and with stray blanks", () => {
  const parse = (text: string) => parseDatainfo({ file: "pk.datainfo", text });
  const text = JSON.stringify({ columns });
  const typed = text
    .replace("body weight", " Body\u00a0Weight")
    .replace('"dv"', '"DV"')
    .replace("ordinal", "Ordinal ");
  expect(parse(typed)).toEqual(parse(text));
});

it("reads a token that is text", () => {
  expect(valuesOf(load(csv.replaceAll("-1", "?"), { columns, missing_data_token: "?" }), "SIZE").at(-1)).toBe(
    -99,
  );
});

const withAge = (change: object) => ({
  columns: columns.map((each) => (each.name === "AGE" ? { ...each, ...change } : each)),
});

it.each<[string | object, RegExp]>([
  ["{ columns", /pk.datainfo: This is not valid JSON/],
  [{}, /"columns" of this file/],
  [withAge({ type: "covariat" }), /"type" of column AGE.*"covariate"/],
  [
    withAge({ scale: "nominal", continuous: true }),
    /column AGE: a nominal or ordinal column cannot be continuous/,
  ],
  [withAge({ type: "dv" }), /could both be DV/],
  [{ __version__: 2, columns: nested }, /"__version__"/],
  [{ columns: columns.slice(1) }, /describes 7 columns, but .* has 8/],
  [{ columns: columns.toReversed() }, /JUNK is column 1 here, but column 8/],
])("refuses a faulty datainfo, case %#", (datainfo, message) => {
  expect(() => load(csv, datainfo)).toThrow(message);
});

it("warns where $INPUT drops other columns", () => {
  const columns = [{ name: "ID" }, { name: "WT", drop: true }, { name: "AGE" }, { name: "NOTE", drop: true }];
  const datainfo = parseDatainfo({ file: "pk.datainfo", text: JSON.stringify({ columns }) });
  const items = [false, false, true, true].map((drop) => ({ drop }));
  expect(dropDisagreements({ path: "", items, ignore: [], accept: [], otherOptions: [] }, datainfo)).toEqual([
    "pk.datainfo drops WT, which $INPUT reads. $INPUT is followed.",
    "pk.datainfo keeps AGE, which $INPUT drops. $INPUT is followed.",
  ]);
});
