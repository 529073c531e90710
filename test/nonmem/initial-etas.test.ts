import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, it } from "vitest";
import { loadModel } from "../../src/nonmem/load.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { baseData, basePk, controlStream, type RecordChanges } from "../support/control-stream.ts";
import { readBack } from "../support/models.ts";
import { scratchFolders } from "../support/scratch.ts";

const folder = scratchFolders();

function load(changes: RecordChanges, phi = "") {
  const at = folder();
  const model = controlStream({ OMEGA: "0.1 0.2", PK: `\nMU_1 = THETA(1)*WT${basePk}`, ...changes });
  for (const [name, text] of Object.entries({ "m.ctl": model, "pk.csv": baseData, "a.phi": phi })) {
    writeFileSync(join(at, name), text);
  }
  const [warnings, files]: [string[], string[]] = [[], []];
  const loaded = loadModel(join(at, "m.ctl"), {
    warn: (message) => warnings.push(message),
    onRead: (file) => files.push(basename(file)),
  });
  return { model: loaded, etas: loaded.initialEtas?.individuals.map(Object.values), warnings, files };
}

const phi = `TABLE NO.     1: First Order Conditional Estimation
 SUBJECT_NO   ID           ETA(1)       ETA(2)       ETC(1,1)     OBJ
            1            2 -2.50000E-01  5.00000E-01  1.00000E-02    7.7
            2            1  1.00000E-01 -2.00000E-01  1.00000E-02    3.1
TABLE NO.     2: Importance Sampling\r
SUBJECT_NO,ID,PHI(1),PHI(2),PHC(1,1),OBJ\r
1,2.0E+00,124.5,3,0.01,7.7\r
`;

it("values serve for all individuals, and the rest are 0", () => {
  const { model, etas } = load({ ETAS: "-0.4" });
  expect(etas).toEqual([[-0.4, 0]]);
  expect(printModel(model, { dataFile: "d" }).files).toEqual({});
  expect(readBack(model).initialEtas).toEqual(model.initialEtas);
});

it("a file is matched by ID, counts as an input, and travels with the export", () => {
  const { model, etas, files } = load({ ETAS: "FILE=a.phi" }, phi);
  expect(etas).toEqual([
    [0.1, -0.2],
    [-0.25, 0.5],
  ]);
  expect(files).toEqual(["m.ctl", "pk.csv", "a.phi"]);
  expect(readBack(model).initialEtas).toEqual(model.initialEtas);
});

it("a phi loses the individual's own MU", () => {
  expect(load({ PHIS: "141 3" }).etas).toEqual([
    [141 - 2 * 70.5, 3],
    [141 - 2 * 62, 3],
  ]);
  const { etas, warnings } = load({ ETAS: "FILE=a.phi FORMAT=,1PE12.5 TBLN=2" }, phi);
  expect(etas).toEqual([
    [0, 0],
    [0.5, 3],
  ]);
  expect(warnings).toEqual([expect.stringContaining("lacks 1 of the individuals, first ID 1")]);
});

it.each([
  [/line \d+: The file of etas .*b.phi does not exist/, "FILE=b.phi", phi],
  [/has no table 3/, "FILE=a.phi TBLN=3", phi],
  [/a.phi, line 3: ETA\(2\) is not a number/, "FILE=a.phi", phi.replace("5.00000E-01", "NaN")],
  [/None of its IDs/, "FILE=a.phi", "ID ETA(1)\n9 0.1\n"],
  [/by SUBPOP are not supported/, "FILE=a.phi", "ID SUBPOP ETA(1)\n1 1 0.1\n"],
  [/gives 3 etas, but \$OMEGA has 2/, "1 2 3", ""],
  [/either values or a file/, "", ""],
])("refuses: %s", (message, ETAS, text) => {
  expect(() => load({ ETAS }, text)).toThrow(message);
});
