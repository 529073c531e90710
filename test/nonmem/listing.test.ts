import { describe, expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import type { Fit } from "../../src/model/fit-result.ts";
import type { Model } from "../../src/model/model.ts";
import { resultFiles } from "../../src/nonmem/result-files.ts";
import { readTables } from "../support/result-tables.ts";
import { smallStudy, studyModel } from "../support/small-study.ts";

const filesOf = (model: Model, fit: Fit) => resultFiles(model, fit, expect.fail, studyModel);
const numbers = (text: string) => (text.match(/-?\d\.\d+E[+-]\d+/g) ?? []).map(Number);
const rounded = (values: readonly number[], digits = 3) =>
  values.map((value) => Number(value.toPrecision(digits)));
const page = (listing: string, title: string) =>
  listing.split(/^1$/m).find((text) => text.includes(title)) ?? "";

describe("the listing", () => {
  const model = smallStudy();
  const fit = estimate(model, { uncertainty: true }) as Fit;
  const files = filesOf(model, fit);
  const listing = files["model.lst"];
  const changed = (changes: Partial<Fit>, other = model) =>
    filesOf(other, { ...fit, ...changes })["model.lst"];

  it("opens with a date, its origin and the control stream", () => {
    const [date, origin] = listing.split("\n");
    expect(date).toMatch(/^\w{3} \w{3} \d\d \d\d:\d\d:\d\d UTC \d{4}$/);
    expect(origin).toContain("made by amd, not by NONMEM");
    expect(listing).toContain(`\n${studyModel}\nNM-TRAN MESSAGES\n`);
  });

  it("has the lines that readers look for, in NONMEM's order", () => {
    const openings = [
      "1NONLINEAR MIXED EFFECTS MODEL PROGRAM (NONMEM) VERSION 7.5.0+amd",
      " PROBLEM NO.:         1",
      " NO. OF DATA RECS IN DATA SET:      108",
      " TOT. NO. OF OBS RECS:       96",
      " TOT. NO. OF INDIVIDUALS:       12",
      "0OMEGA HAS SIMPLE DIAGONAL FORM WITH DIMENSION:   2",
      "0COVARIANCE STEP OMITTED:        NO",
      " #TBLN:      1",
      " #METH: First Order Conditional Estimation with Interaction",
      " GRADIENT:",
      " #TERM:\n0MINIMIZATION SUCCESSFUL\n NO. OF FUNCTION EVALUATIONS USED:",
      " ETABAR:",
      " #TERE:\n Elapsed estimation  time in seconds:",
      " Elapsed covariance  time in seconds:",
      " #OBJT:",
      ` #OBJV:${"*".repeat(44)}${fit.ofv.toFixed(3).padStart(13)}       *`,
      " #CPUT: Total CPU Time in Seconds,",
      "Stop Time:",
    ];
    const places = openings.map((opening) => listing.indexOf(`\n${opening}`));
    expect(openings.filter((_, index) => places[index] < 0)).toEqual([]);
    expect(places).toEqual(places.toSorted((a, b) => a - b));
  });

  it("agrees with the other files, with omegas before sigmas", () => {
    const [ext, cov, shk] = ["ext", "cov", "shk"].map((name) => readTables(files[`model.${name}`])[0]);
    const order = ["THETA1", "THETA2", "THETA3", "OMEGA(1,1)", "OMEGA(2,1)", "OMEGA(2,2)", "SIGMA(1,1)"];
    const estimated = order.filter((label) => label !== "OMEGA(2,1)");
    const element = (row: string, column: string) => cov.column(column)[cov.labels.indexOf(row) - 1];
    const shown = (title: string) => numbers(page(listing, title));
    expect(shown("FINAL PARAMETER")).toEqual(rounded(order.map((label) => ext.column(label)[1])));
    expect(shown("STANDARD ERROR OF")).toEqual(rounded(estimated.map((label) => ext.column(label)[2])));
    expect(shown("COVARIANCE MATRIX OF")).toEqual(
      rounded(estimated.flatMap((row, r) => estimated.slice(0, r + 1).map((column) => element(row, column)))),
    );
    expect(shown("EIGENVALUES")).toEqual(rounded(ext.rows[3].slice(1, 7)));
    const [line = ""] = /^ ETASHRINKSD.*/m.exec(listing) ?? [];
    expect(rounded(numbers(line))).toEqual(rounded(shk.rows[3].slice(2)));
  });

  it("tells how a search or a covariance step failed", () => {
    expect(changed({ termination: "rounding-errors", significantDigits: null })).toMatch(
      /0MINIMIZATION TERMINATED\n DUE TO ROUNDING ERRORS \(ERROR=134\)\n.*\n NO. OF SIG. DIGITS UNREPORTABLE/,
    );
    expect(changed({ estimates: { ...fit.estimates, IIV_V: 1e-8 } })).toContain("NEAR ITS BOUNDARY");
    expect(listing).not.toContain("NEAR ITS BOUNDARY");
    const idle = smallStudy((text) => text.replace("$OMEGA", "$THETA 1\n$OMEGA"));
    const failed = filesOf(idle, estimate(idle, { uncertainty: true }) as Fit)["model.lst"];
    expect(failed).toContain("0R MATRIX ALGORITHMICALLY SINGULAR\n0COVARIANCE STEP ABORTED");
  });

  it("claims no step that was not run", () => {
    const text = changed({ termination: "evaluated", uncertainty: null });
    expect(text).toContain("0COVARIANCE STEP OMITTED:        YES");
    expect(text).not.toMatch(/MINIMIZATION|Elapsed covariance|STANDARD ERROR/);
  });

  it("numbers the blocks of a matrix, a SAME block like its original", () => {
    const blocks = "$OMEGA BLOCK(2) 0.1 0.01 0.1\n$OMEGA BLOCK(1) 0.1\n$OMEGA BLOCK(1) SAME\n";
    const other = smallStudy((text) => text.replace(/(\$OMEGA.*\n)+/, blocks));
    expect(filesOf(other, estimate(other, { evaluate: true }) as Fit)["model.lst"]).toContain(
      "0OMEGA HAS BLOCK FORM:\n  1\n  1  1\n  0  0  2\n  0  0  0  2\n",
    );
  });
});
