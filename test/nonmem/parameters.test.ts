import { describe, expect, it } from "vitest";
import { listParameters, withInitialEstimates } from "../../src/model/parameters.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { baseData, controlStream, type RecordChanges } from "../support/control-stream.ts";
import { modelFrom, readBack } from "../support/models.ts";

function parse(changes: RecordChanges) {
  const model = modelFrom(controlStream(changes), baseData);
  const { thetas, omega, sigma } = model;
  expect(readBack(model)).toMatchObject({ thetas, omega, sigma });
  return model;
}

describe("$THETA", () => {
  it.each([
    ["-1.5", { init: -1.5, fixed: false }],
    ["(0 2 5)", { lower: 0, init: 2, upper: 5, fixed: false }],
    ["(-INF,2,INF)", { init: 2, fixed: false }],
    ["(-1000000,2,5)", { init: 2, upper: 5, fixed: false }],
    ["(0,2,)", { lower: 0, init: 2, fixed: false }],
    ["2 fixed", { init: 2, fixed: true }],
    ["(2, FIX)", { init: 2, fixed: true }],
    ["(2,2,2)", { init: 2, fixed: true }],
    ["(0,\n2) FIX", { lower: 0, init: 2, fixed: true }],
  ])("reads %j", (text, theta) => {
    expect(parse({ THETA: `${text} 20 1` }).thetas[0]).toEqual({ name: "THETA_1", ...theta });
  });

  it("repeats, and takes names from a list", () => {
    const { thetas } = parse({ THETA: "NAMES(A,B) (0,2)x3" });
    expect(thetas.map(({ name, init }) => `${name} ${init}`)).toEqual(["A 2", "B 2", "THETA_3 2"]);
  });
});

describe("$OMEGA", () => {
  it.each([
    ["0.1 (0.5 SD) 0.3 FIX", [[0.1], [0.25], [0.3]], [false, false, true]],
    ["DIAGONAL(2) (0.1)x2", [[0.1], [0.1]], [false, false]],
    ["(0 FIX) 0.1", [[0], [0.1]], [true, false]],
    ["BLOCK(2) 0.1 0.01 0.2 FIX", [[0.1, 0.01, 0.2]], [true]],
    ["BLOCK(2) SD CORR 0.5 0.2 2", [[0.25, 0.2, 4]], [false]],
    ["BLOCK(2) CORRELATION 4 0.5 9", [[4, 3, 9]], [false]],
    ["BLOCK(2) CHOLESKY 0.8 -0.3 0.7", [[0.64, -0.24, 0.58]], [false]],
    ["BLOCK(3) VALUES(0.1,0.01)", [[0.1, 0.01, 0.1, 0.01, 0.01, 0.1]], [false]],
  ])("reads %s", (OMEGA, values, fixed) => {
    const { omega } = parse({ OMEGA });
    const inits = omega.map((block) => block.elements.map((element) => element.init));
    expect(inits).toEqual(values.map((block) => block.map((value) => expect.closeTo(value, 14))));
    expect(omega.map((block) => block.fixed)).toEqual(fixed);
  });

  it("ties SAME blocks to the one before", () => {
    const { omega } = parse({ OMEGA: "BLOCK(1) 0.1\n$OMEGA BLOCK SAME(2)\n$OMEGA 0.3" });
    expect(omega).toMatchObject([
      { variables: ["ETA_1"], repeats: [["ETA_2"], ["ETA_3"]] },
      { variables: ["ETA_4"], elements: [{ name: "OMEGA_4_4" }] },
    ]);
  });
});

describe("names", () => {
  it("come from labels and from comments that are one unused identifier", () => {
    const model = parse({
      THETA: "2 ; CL ; L/h\n20 ; volume (L)\n1 ;; THETA_2",
      OMEGA: "BLOCK(2)\n0.1 ; CL\nEV=0.01 0.1 ; on volume",
    });
    expect(listParameters(model).map(({ name }) => name)).toEqual(
      "CL THETA_2_2 THETA_2 OMEGA_1_1 OMEGA_2_1 EV SIGMA_1_1".split(" "),
    );
    expect(model.thetas.map(({ comment }) => comment)).toEqual(["L/h", "volume (L)", undefined]);
    expect(model.omega[0]?.elements.map(({ comment }) => comment)).toEqual(["CL", undefined, "on volume"]);
  });
});

describe("estimates at which NONMEM cannot start", () => {
  const model = parse({ THETA: "(0,2) 20 1", OMEGA: "BLOCK(2) 1 0.5 1" });

  it("move a hair inside their bounds", () => {
    const edge = { THETA_1: 0, OMEGA_2_1: 1, SIGMA_1_1: 0 };
    const parameters = listParameters(readBack(withInitialEstimates(model, edge)));
    for (const [name, value] of Object.entries(edge)) {
      expect(parameters.find((one) => one.name === name)).toMatchObject({
        init: expect.closeTo(value, 9),
        fixed: false,
      });
    }
  });

  it("get one remark when a free theta is 0", () => {
    const { controlStream } = printModel(readBack(withInitialEstimates(model, { THETA_2: 0 })), {
      dataFile: "d",
    });
    expect(controlStream.match(/exactly 0.*\n.*/g)).toEqual([expect.stringContaining("$THETA 0")]);
  });
});
