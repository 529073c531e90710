import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { createRandom } from "../../src/engine/random.ts";
import { resultFiles } from "../../src/nonmem/result-files.ts";
import { modelFrom } from "../support/models.ts";
import { readTables } from "../support/result-tables.ts";

const opening = "$PROBLEM\n$INPUT ID OCC CONC=DV\n$DATA d.csv\n$PRED\n";

function written(controlStream: string, csv: string, settings = { evaluate: true }) {
  const model = modelFrom(opening + controlStream, csv);
  const warnings: string[] = [];
  const fit = estimate(model, settings);
  return {
    fit,
    warnings,
    files: resultFiles(model, fit, (message) => warnings.push(message), opening + controlStream),
  };
}

describe("the files of a fit with a SAME block", () => {
  const { normal } = createRandom(3);
  const csv = Array.from({ length: 40 }, (_, id) => {
    const own = 5 + normal();
    return [1, 2].flatMap((occasion) => {
      const level = own + 0.7 * normal();
      return [0, 1, 2].map(() => `${id + 1},${occasion},${level + 0.3 * normal()}`);
    });
  });
  const { fit, files } = written(
    `Y = THETA(1) + THETA(2) + ETA(1) + (2 - OCC)*ETA(2) + (OCC - 1)*ETA(3) + EPS(1)
$THETA 4 (1 FIX)\n$OMEGA 1\n$OMEGA BLOCK(1) 0.5\n$OMEGA BLOCK(1) SAME\n$SIGMA 0.1\n$EST METHOD=1\n$COV\n`,
    csv.flat().join("\n"),
    { uncertainty: true },
  );
  const table = (extension: string) => readTables(files[`model.${extension}`])[0];

  it("repeat its value in the .ext, as a parameter that is not estimated", () => {
    const ext = table("ext");
    expect(ext.labels.join(" ")).toBe(
      "ITERATION THETA1 THETA2 SIGMA(1,1) OMEGA(1,1) OMEGA(2,1) OMEGA(2,2) OMEGA(3,1) OMEGA(3,2) OMEGA(3,3) OBJ",
    );
    expect(ext.column("ITERATION")).toEqual([
      fit.iterations,
      ...[0, 1, 2, 3, 4, 5, 6, 7].map((n) => -1e9 - n),
    ]);
    expect(ext.column("OBJ")[1]).toBe(fit.ofv);
    expect(ext.column("OMEGA(3,3)").slice(1, 3)).toEqual([ext.column("OMEGA(2,2)")[1], 1e10]);
    expect(ext.rows[7].slice(1, -1)).toEqual([0, 1, 0, 0, 1, 0, 1, 1, 1]);
    expect(ext.rows[8].slice(1, 3)).toEqual([0, 37]);
  });

  it("have matrices that agree with each other", () => {
    const places = [0, 2, 3, 5];
    const [cov, cor, coi] = ["cov", "cor", "coi"].map((extension) =>
      new Matrix(table(extension).rows.map((row) => row.slice(1))).selection(places, places),
    );
    expect(cov.mmul(coi).sub(Matrix.eye(4)).abs().max()).toBeLessThan(1e-4);
    expect(cor.get(0, 0) ** 2).toBeCloseTo(cov.get(0, 0), 5);
    expect(cor.get(1, 2) * cor.get(1, 1) * cor.get(2, 2)).toBeCloseTo(cov.get(1, 2), 7);
  });

  it("have individual objectives that sum to the whole", () => {
    expect(
      table("phi")
        .column("OBJ")
        .reduce((sum, value) => sum + value),
    ).toBeCloseTo(fit.ofv, 8);
  });
});

describe("tables", () => {
  const tables = (records: string, method = "METHOD=1", csv = "1,1,3\n1,0,5\n20,1,-1") =>
    written(
      `P = THETA(1) + ETA(1)\nR = LOG(OCC)\nY = P + EPS(1)\n$THETA 2\n$OMEGA 1\n$SIGMA 1\n$EST ${method}\n${records}\n`,
      csv,
    );

  it("append four columns, moving a listed PRED there, and use DV's synonym", () => {
    expect(tables("$TABLE ID PRED DV ETA(1) FIRSTONLY FILE=t").files.t.split("\n")).toEqual([
      "TABLE NO.  1",
      " ID          CONC        ETA1        CONC        PRED        RES         WRES",
      expect.stringMatching(
        /^ {2}1.0000E\+00 {2}3.0000E\+00 {2}1.3333E\+00 {2}3.0000E\+00 {2}2.0000E\+00 {2}1.0000E\+00 /,
      ),
      "  2.0000E+01 -1.0000E+00 -1.5000E+00 -1.0000E+00  2.0000E+00 -3.0000E+00 -2.1213E+00",
      "",
    ]);
  });

  it.each([
    ["NOHEADER LASTONLY", "1,5\n20,-1\n"],
    ["NOTITLE FIRSTONLY", "ID,CONC\n1,3\n20,-1\n"],
    ["NOLABEL FIRSTLASTONLY", "TABLE NO.  1\n1,3\n1,5\n20,-1\n"],
    ["NOHEADER EXCLUDE_BY OCC", "1,5\n"],
  ])("follow %s", (options, text) => {
    expect(tables(`$TABLE ID DV NOAPPEND FORMAT=qF5.0 FILE=t ${options}`).files.t).toBe(text);
  });

  it("share a file, and carry the format on", () => {
    const { files } = tables(
      "$TABLE ID P NOAPPEND FIRSTONLY FORMAT=,1PE9.2 IDFORMAT=I3 FILE=t\n$TABLE OCC DV NOAPPEND LASTONLY NOLABEL FILE=./t",
    );
    expect(files.t).toBe(
      "TABLE NO.  1\n ID       ,P\n   1, 3.33E+00\n  20, 5.00E-01\nTABLE NO.  2\n  0.00E+00, 5.00E+00\n  1.00E+00,-1.00E+00\n",
    );
  });

  it("keep the E of a three-digit exponent", () => {
    expect(tables("$TABLE OCC NOAPPEND NOHEADER FILE=t", "METHOD=1", "1,1E-120,1").files.t).toBe(
      " 1.0000E-120\n",
    );
  });

  it("have etas after FO only with POSTHOC", () => {
    const column = (method: string) => readTables(tables("$TABLE P FILE=t", method).files.t)[0].column("P");
    expect(column("METHOD=0")).toEqual([2, 2, 2]);
    expect(column("METHOD=0 POSTHOC")).toEqual([3.3333, 3.3333, 0.5]);
  });

  it("name all that they leave out or cannot compute", () => {
    const { files, warnings } = tables(
      "$TABLE ID ECWRES R NPDE ESAMPLE=2 WRESCHOL FORMAT=sZ9 NOAPPEND FILE=t\n$TABLE ID",
    );
    expect(readTables(files.t)[0].labels).toEqual(["ID", "R", "NPDE"]);
    expect(warnings).toEqual(
      [
        /WRESCHOL/,
        /FORMAT=sZ9/,
        /ECWRES is left out/,
        /R is undefined.*1 record.*line 2/,
        /NPDE.*ESAMPLE/,
        /no FILE/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it("get plain names that nothing else has", () => {
    const names = ["../up", "/tmp/x/up", "up", "MODEL.EXT", "..", "c:\\runs\\sdtab", "nul", "__proto__"];
    const { files, warnings } = tables(names.map((name) => `$TABLE ID FILE=${name}`).join("\n"));
    expect(Object.keys(files).slice(4)).toEqual([
      "table1-up",
      "table2-up",
      "up",
      "table1-MODEL.EXT",
      "table",
      "sdtab",
      "table-nul",
      "__proto__",
    ]);
    expect(warnings).toHaveLength(6);
  });
});
