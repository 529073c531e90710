import { existsSync, readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { estimatedParameters, listParameters, withInitialEstimates } from "../../src/model/parameters.ts";
import { loadModel } from "../../src/nonmem/load.ts";
import { resultFiles } from "../../src/nonmem/result-files.ts";
import { extFile } from "../../src/nonmem/results/ext-file.ts";
import { matrixFiles } from "../../src/nonmem/results/matrix-files.ts";
import { readTables } from "../support/result-tables.ts";
import { recordedCases } from "./reference.ts";

// Both sides print five digits, so they can differ by one in the last, which is up to 1e-4 of the value. The
// estimates' six digits move a prediction by about 1e-5 of itself, and a residual near zero by as much as any other,
// so the column's typical size counts beside the value's.
const printed = 1e-4;

/** The largest difference, as a share of the value's size plus the column's. */
function distance(ours: readonly number[], theirs: readonly number[]): number {
  expect(ours).toHaveLength(theirs.length);
  const typical = Math.sqrt(theirs.reduce((sum, value) => sum + value ** 2, 0) / theirs.length) || 1;
  return Math.max(...theirs.map((value, row) => Math.abs(ours[row] - value) / (Math.abs(value) + typical)));
}

const linear = recordedCases("fits").filter(({ expected }) => expected.tier === "linear");
const comparable = linear.filter(
  ({ path }) =>
    existsSync(path("nonmem.phi")) || /^ ETAshrink/im.test(readFileSync(path("nonmem.lst"), "latin1")),
);

it("finds the cases that have outputs", () => {
  expect(comparable.length).toBeGreaterThanOrEqual(29);
});

describe.each(comparable)("$name", ({ path, expected }) => {
  const recorded = (file: string) => readFileSync(path(`nonmem.${file}`), "latin1");
  const has = (file: string) => existsSync(path(`nonmem.${file}`));
  const source = loadModel(path("model.ctl"));
  const estimates = listParameters(source).flatMap(({ name, label }) =>
    label in expected.estimates ? [[name, expected.estimates[label]]] : [],
  );
  const tables = source.tables.filter(({ file }) => has(file));
  const model = { ...withInitialEstimates(source, Object.fromEntries(estimates)), tables };
  let [fit, files] = [undefined, {}];
  const warnings: string[] = [];
  beforeAll(() => {
    fit = estimate(model, { evaluate: true });
    files = resultFiles(model, fit, (message) => warnings.push(message), "");
  });

  if (has("phi")) {
    it("has NONMEM's .phi rows", () => {
      const [ours, theirs] = [files["model.phi"], recorded("phi")].map((text) => readTables(text).at(-1));
      expect(ours.labels).toEqual(theirs.labels);
      for (const label of theirs.labels)
        expect.soft(distance(ours.column(label), theirs.column(label)), label).toBeLessThan(printed);
    });
  }

  it.each(tables)("has NONMEM's table $file", ({ file }) => {
    const words = (text: string) =>
      text.split(/\r?\n/).map((line) => (/^ [ -]*\d/.test(line) ? line.length : line));
    expect(words(files[file])).toEqual(words(recorded(file)));
    expect(warnings).toEqual([]);
    const [ours, theirs] = [files[file], recorded(file)].map((text) => readTables(text)[0]);
    for (const label of theirs.labels.filter((item) => item !== "NPDE"))
      expect.soft(distance(ours.column(label), theirs.column(label)), label).toBeLessThan(printed);
    if (theirs.labels.includes("NPDE")) {
      // Two simulations of 300 samples each differ by about 0.2, a fifth of the spread.
      const differences = theirs
        .column("NPDE")
        .flatMap((value, row) => (value ? ours.column("NPDE")[row] - value : []));
      const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
      expect(Math.abs(mean(differences))).toBeLessThan(0.05);
      expect(Math.sqrt(mean(differences.map((value) => value ** 2)))).toBeLessThan(0.3);
    }
  });

  const listing = recorded("lst");
  if (/^ ETAshrink/im.test(listing)) {
    it("has the listing's ETABAR and shrinkage", () => {
      const line = (label: string) =>
        [...listing.matchAll(new RegExp(`^ ${label}(?:SD)?(?:\\(%\\))?:? +(\\d.*|-.*)`, "gim"))]
          .at(-1)?.[1]
          .trim()
          .split(/\s+/)
          .map(Number);
      const ours = (type: number) => readTables(files["model.shk"])[0].rows[type - 1].slice(2);
      const compare = (label: string, values: number[], allowed: (k: number) => number) => {
        for (const [k, value] of (line(label) ?? []).entries())
          expect.soft(Math.abs(values[k] - value), `${label} ${k + 1}`).toBeLessThanOrEqual(allowed(k));
      };
      expect(line("ETAshrink")).toBeDefined();
      // NONMEM's own search for the modes stops at about three digits; the standard error is the scale of ETABAR.
      compare("ETABAR", ours(1), (k) => 5e-3 * ours(2)[k]);
      compare("SE", ours(2), (k) => 5e-3 * ours(2)[k]);
      compare("P VAL.", ours(3), () => 5e-3);
      compare("N", ours(7), () => 0);
      // From 7.5.1 on, NONMEM divides by n where earlier versions divide by n − 1.
      const factor = (n: number) => (/VERSION 7\.5\.1/.test(listing) ? Math.sqrt((n - 1) / n) : 1);
      const etas = ours(4).map((value, k) =>
        value > 1e-10 ? 100 - (100 - value) * factor(ours(7)[k]) : value,
      );
      compare("ETAshrink", etas, () => 0.01);
      compare("EPSshrink", ours(5), () => 0.01);
      compare("EBVshrink", ours(6), () => 0.01);
    });
  }

  if (has("ext")) {
    // With NONMEM's own covariance matrix put in, every derived row must be NONMEM's.
    it("lays out and derives the .ext and .cov rows as NONMEM does", () => {
      const theirs = readTables(recorded("ext")).at(-1);
      const row = (table, number: number) =>
        table.rows.find(([first]) => first === -1e9 - number)?.slice(1, -1);
      const parameters = estimatedParameters(model);
      const matrix = has("cov") && readTables(recorded("cov")).at(-1);
      const places = parameters.map(({ label }) => theirs.labels.indexOf(label));
      const uncertainty = matrix && {
        names: parameters.map(({ name }) => name),
        covariance: places.map((i) => places.map((j) => matrix.rows[i - 1][j])),
        standardErrors: Object.fromEntries(
          parameters.map(({ name }, c) => [name, Math.sqrt(matrix.rows[places[c] - 1][places[c]])]),
        ),
        eigenvalues: [1],
        conditionNumber: 1,
      };
      const ours = readTables(extFile(model, { ...fit, uncertainty: uncertainty || null }))[0];
      expect(ours.labels).toEqual(theirs.labels);
      expect(ours.title.replace(" (Evaluation)", "")).toBe(theirs.title.replace(" (Evaluation)", ""));
      for (const number of matrix ? [0, 1, 4, 5, 6] : [0, 4, 6]) {
        for (const [c, value] of (row(theirs, number) ?? []).entries()) {
          const place = `row ${number}, ${theirs.labels[c + 1]}`;
          expect
            .soft(Math.abs(row(ours, number)[c] - value), place)
            .toBeLessThanOrEqual(printed * Math.abs(value));
        }
      }
      if (matrix) expect(readTables(matrixFiles(model, fit, uncertainty).cov)[0].rows).toEqual(matrix.rows);
    });
  }
});
