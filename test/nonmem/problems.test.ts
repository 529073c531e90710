import { expect, it } from "vitest";
import { parseModel } from "../../src/nonmem/parse.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { baseData, controlStream } from "../support/control-stream.ts";
import { readBack } from "../support/models.ts";

const first = controlStream({ ESTIMATION: "METHOD=1 INTERACTION MAXEVALS=7 MSFO=one.msf" });
const sameData = "$INPUT ID TIME AMT DV WT\n$DATA pk.csv IGNORE=@ REWIND";
const ownStart = "$THETA 3 30 1\n$OMEGA 0.2\n$SIGMA 0.1";
const simulation = "$MSFI one.msf\n$SIM (12) ONLYSIM\n$TABLE ID CL FILE=sim";

function parse(second: readonly string[], problem?: number) {
  const warnings: string[] = [];
  const model = parseModel(`${first}$PROBLEM Second\n${second.join("\n")}`, {
    file: "m.ctl",
    problem,
    readData: (file) => ({ file, text: baseData }),
    warn: (message) => warnings.push(message),
  });
  return { model, warnings, text: printModel(model, { dataFile: "new.csv" }).controlStream };
}

it("a simulation from the estimates is not run, and stays in the export", () => {
  const { model, warnings, text } = parse([sameData, simulation]);
  expect(warnings).toEqual(["m.ctl, line 16: problem 2 simulates, and is not run. An export keeps it."]);
  expect(model.tables).toEqual([]);
  expect(text).toMatch(
    /Second\n.*\n\$DATA new.csv IGNORE=@ REWIND\n\$MSFI one.msf\n\$SIMULATION \(12\) ONLYSIM\n\$TABLE ID CL/,
  );
  expect(readBack(model).followUps).toEqual(model.followUps);
  const estimation = model.estimation.map((step) => ({ ...step, otherOptions: [] }));
  expect(printModel({ ...model, estimation }, { dataFile: "d" }).controlStream).not.toContain("$MSFI");
});

it.each([
  ["other data", [sameData.replace("pk.csv", "grid.csv"), simulation]],
  ["other estimates", [sameData, simulation.replace("one", "old")]],
  ["a record that is refused", [sameData, "$MSFI one.msf\n$EST MAXEVALS=0\n$NONPARAMETRIC"]],
])("a later problem with %s is left out, with a warning", (_, second) => {
  const { warnings, text } = parse(second);
  expect(warnings).toEqual([expect.stringContaining("is not run. An export leaves it out.")]);
  expect(text).not.toContain("Second");
});

it("a problem that estimates is announced, and can be chosen", () => {
  const second = ["$INPUT ID TIME AMT DV WT\n$DATA pk.csv IGNORE=@ IGNORE=(ID=1)", ownStart, "$EST METHOD=0"];
  expect(parse(second).warnings).toEqual([expect.stringContaining("amd fit --problem 2")]);
  const { model, warnings } = parse(second, 2);
  expect(model).toMatchObject({
    description: "Second",
    thetas: [{ init: 3 }, { init: 30 }, { init: 1 }],
    dataset: { length: 2 },
    pk: parse(second).model.pk,
  });
  expect(model.estimation).toEqual([{ method: "FO", interaction: false, otherOptions: [] }]);
  expect(warnings).toEqual([expect.stringContaining("problem 1 estimates, and is not run")]);
});

it("one that goes on from the first one's estimates runs both, and inherits no options", () => {
  const { model, warnings } = parse(["$DATA *\n$MSFI one.msf\n$EST METHOD=1 LAPLACE"], 2);
  expect(model.thetas[0]?.init).toBe(2);
  expect(model.estimation).toEqual([
    { method: "FOCE", interaction: true, maxEvaluations: 7, otherOptions: ["MSFO=one.msf"] },
    { method: "FOCE", interaction: false, laplace: true, otherOptions: [] },
  ]);
  expect(warnings).toEqual([]);
});

it("refuses a problem that does not exist, or whose start is in a file", () => {
  expect(() => parse([sameData, simulation], 3)).toThrow("There is no problem 3: the control stream has 2.");
  expect(() => parse([sameData, "$MSFI old.msf\n$EST METHOD=1"], 2)).toThrow("$MSFI");
});
