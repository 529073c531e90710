import { expect, it } from "vitest";
import { number } from "../../src/model/expression.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { baseData, basePk, controlStream, type RecordChanges } from "../support/control-stream.ts";
import { modelFrom, readBack } from "../support/models.ts";

const parse = (changes: RecordChanges) => modelFrom(controlStream(changes), baseData);
const omega = "BLOCK(2) 0.1 0.01 0.2\n$OMEGA BLOCK(1) 0.3\n$OMEGA BLOCK SAME";
const byName = {
  OMEGA: omega,
  PRIOR: "NWPRI PLEV=0.99",
  THETAP: "3 FIX 25 FIX 1 FIX",
  THETAPV: "BLOCK(2) FIX 4 1 9\n$THETAPV 16 FIX",
  OMEGAP: "BLOCK(2) FIX 0.4 0.02 0.5\n$OMEGAP BLOCK(1) 0.6 FIX\n$OMEGAP BLOCK SAME",
  OMEGAPD: "7 FIX 8 FIX",
  SIGMAP: "0.05 FIX",
  SIGMAPD: "9 FIX",
};
const byCount = {
  PRIOR: "NWPRI NTHETA=3, NETA=4, NEPS=1, NTHP=3, NETP=4, NEPP=1 NPEXP=1 PLEV=0.99",
  THETA: "(0,2) (0,20) (0,1.5)\n3 FIX 25 FIX 1 FIX\n7 FIX 8 FIX\n9 FIX",
  OMEGA: [omega, byName.THETAPV, byName.OMEGAP].join("\n$OMEGA ").replace(/\$(?:THETAPV|OMEGAP)/g, "$OMEGA"),
  SIGMA: "0.04 0.05 FIX",
};

it("reads a prior under its own record names", () => {
  expect(parse(byName).prior).toEqual({
    thetas: { thetas: ["THETA_1", "THETA_2", "THETA_3"], means: [3, 25, 1], covariance: [4, 1, 9, 0, 0, 16] },
    blocks: [
      { variables: ["ETA_1", "ETA_2"], mode: [0.4, 0.02, 0.5], degreesOfFreedom: 7 },
      { variables: ["ETA_3"], mode: [0.6], degreesOfFreedom: 8 },
      { variables: ["EPS_1"], mode: [0.05], degreesOfFreedom: 9 },
    ],
    otherOptions: ["PLEV=0.99"],
  });
});

it("the form with counts is the same model, and is exported by name", () => {
  const model = parse(byCount);
  expect(model).toEqual(parse(byName));
  expect(printModel(model, { dataFile: "d" }).controlStream).toMatch(
    /\$PRIOR NWPRI PLEV=0.99\n.*\$OMEGAPD 8 FIX/s,
  );
  expect(readBack(model)).toMatchObject({ prior: model.prior, thetas: model.thetas, notes: [] });
});

it("code that reads a theta of the prior gets its value", () => {
  expect(parse({ ...byCount, PK: `${basePk}\nX = THETA(5)` }).pk.at(-1)).toMatchObject({ value: number(25) });
});

it("an export has the marginal prior of the parameters that are left", () => {
  const model = parse({ ...byName, PK: basePk.replace("THETA(2)", "20") });
  const { prior } = readBack({ ...model, thetas: model.thetas.toSpliced(1, 1) });
  expect(prior?.thetas).toEqual({ thetas: ["THETA_1", "THETA_3"], means: [3, 1], covariance: [4, 0, 16] });
});

it("an export never moves a prior to another parameter", () => {
  const model = parse({ PRIOR: "NWPRI", THETAP: "3 FIX", THETAPV: "1 FIX" });
  expect(() => readBack({ ...model, thetas: model.thetas.toReversed() })).toThrow("THETA_1 has a prior");
});

it.each<[string, RecordChanges]>([
  ["3 means and 2 variances", { ...byName, THETAPV: "1 FIX 1 FIX" }],
  ["2 blocks, but degrees of freedom for 1", { ...byName, OMEGAPD: "7 FIX" }],
  ["size 1 in the prior, but 2", { ...byName, OMEGAP: "1 FIX 1 FIX" }],
  ["NETA=1 in $PRIOR ends inside a block", { ...byCount, PRIOR: "NWPRI NTHETA=3 NETA=1" }],
  ["more values than the counts", { ...byCount, THETA: `${byCount.THETA} 1 FIX` }],
  ["NTHP=3 in $PRIOR finds only 0", { ...byCount, PRIOR: "NWPRI NTHP=3" }],
  ["Remove the condition", { ...byName, PRIOR: "NWPRI (PROBLEM=2)" }],
  ["$THETAP has no $PRIOR", { ...byName, PRIOR: null }],
])("refuses: %s", (message, changes) => {
  expect(() => parse(changes)).toThrow(message);
});
