import { describe, expect, it } from "vitest";
import { integrateEquations } from "../support/integrate.ts";
import {
  expectClose,
  faultOf,
  isNumerical,
  oneIndividual,
  predictions,
  samples,
} from "../support/one-individual.ts";

const times = [0.5, 1.3, 3.1, 6.6, 7.4, 11.2];
const dosed = [{ AMT: 100 }, ...samples(times)];

describe("the time in $DES", () => {
  const pk = "K = 0.2*EXP(ETA(1))\nTAU = 2*EXP(ETA(2))";

  it("drives a rate", () => {
    const model = oneIndividual({ pk, des: "DADT(1) = -K*(1 + SIN(T*TAU))*A(1)" }, dosed);
    const exact = times.map((time) => 100 * Math.exp(-0.2 * (time + (1 - Math.cos(2 * time)) / 2)));
    expectClose(predictions(model), exact);
  });

  it("opens a window whose ends depend on etas, however short it is", () => {
    const des = "R = 0\nIF (T.GE.TAU.AND.T - TAU.LT.W) R = 50/W\nDADT(1) = R - K*A(1)";
    const model = oneIndividual({ pk: `${pk}\nW = 0.001*EXP(ETA(3))`, des }, dosed);
    const pulse = (time) => (time < 2 ? 0 : (50 / 0.0002) * Math.expm1(0.0002) * Math.exp(-0.2 * (time - 2)));
    expectClose(
      predictions(model),
      times.map((time) => 100 * Math.exp(-0.2 * time) + pulse(time)),
    );
  });

  it.each([
    ["a lagged bolus", "ALAG1 = TAU", { AMT: 100 }, { time: 2.1, duration: 0 }],
    ["an infusion's end", "D1 = TAU", { AMT: 100, RATE: -2 }, { time: 0.1, duration: 2 }],
  ])("changes branch at the very time of %s", (_, code, record, dose) => {
    const form = {
      pk: `${pk}\n${code}\nA_0(1) = 30`,
      des: "R = 1\nIF (T - 0.1.GT.TAU) R = 3\nDADT(1) = -R*K*A(1)",
    };
    const pieceAt = (time) => ({ fastest: 1, slopes: ([amount]) => [-(time > 2.1 ? 0.6 : 0.2) * amount] });
    expectClose(
      predictions(oneIndividual(form, [{ TIME: 0.1, ...record }, ...samples(times)])),
      integrateEquations([30], pieceAt, [{ compartment: 0, amount: 100, ...dose }], times, [0.1]).flat(),
    );
  });

  it("runs from 0 to II within a steady state", () => {
    const form = { pk, des: "R = 1\nIF (T.GT.TAU) R = 2\nDADT(1) = -R*K*A(1)" };
    const peak = 100 / (1 - Math.exp(-0.2 * 2 - 0.4 * 4));
    const rows = [{ TIME: 50, AMT: 100, II: 6, SS: 1 }, { TIME: 51 }];
    expectClose(predictions(oneIndividual(form, rows)), [peak * Math.exp(-0.4)]);
  });

  it("is the record's in a variable that $ERROR reads", () => {
    const model = oneIndividual({ pk, des: "AUX = T*A(1)\nDADT(1) = -K*A(1)", y: "AUX" }, dosed);
    expectClose(
      predictions(model),
      times.map((time) => time * 100 * Math.exp(-0.2 * time)),
    );
  });
});

it("keeps a variable of $DES from one instant to the next, and across records", () => {
  const form = {
    pk: "K = 0.2*EXP(ETA(1))",
    des: "IF (T.GT.2.AND.T.LT.3) SEEN = 1\nDADT(1) = -K*(1 + SEEN)*A(1)",
  };
  const exact = times.map((time) => 100 * Math.exp(-0.2 * (time + Math.max(0, time - 2))));
  expectClose(predictions(oneIndividual(form, dosed)), exact);
});

it("passes a threshold on an amount", () => {
  const form = { pk: "K = 0.2*EXP(ETA(1))", des: "R = A(1)\nIF (A(1).GT.60) R = 60\nDADT(1) = -K*R" };
  const exact = times.map((time) =>
    time < 40 / 12 ? 100 - 12 * time : 60 * Math.exp(-0.2 * (time - 40 / 12)),
  );
  expectClose(predictions(oneIndividual(form, dosed)), exact);
});

it.each([
  ["DADT(1) = K*A(1)**2", /cannot be solved/],
  ["DADT(1) = K*LOG(-A(1))", /is undefined/],
])("names the fault of %s", (des, cause) => {
  expect(faultOf(oneIndividual({ pk: "K = EXP(ETA(1))", des }, dosed))).toEqual({
    cause: expect.stringMatching(cause),
    record: 1,
  });
});

describe("a linear $DES takes the closed form", () => {
  const linear = (form, rows) => {
    const model = oneIndividual(form, rows);
    expect(isNumerical(model)).toBe(false);
    return predictions(model);
  };
  const decay = (rate, time) => Math.exp(-rate * time);

  it.each([{ AMT: 100 }, { AMT: 100, RATE: 40, II: 4, ADDL: 2 }, { AMT: 100, II: 12, SS: 1 }])(
    "and equals its ADVAN after %o",
    (dose) => {
      const pk =
        "CL = 2*EXP(ETA(1))\nV2 = 9*EXP(ETA(2))\nQ = 3\nV3 = 20\nKA = EXP(ETA(3))\nALAG1 = 0.3*EXP(ETA(4))";
      const des = `CP = A(2)/V2\nDADT(1) = -KA*A(1)
DADT(2) = KA*A(1) - (CL + Q)*CP + Q*A(3)/V3\nDADT(3) = Q*(CP - A(3)/V3)`;
      const rows = [dose, ...samples(times)];
      expectClose(linear({ pk, des, y: "A(2)" }, rows), linear({ pk, advan: "ADVAN4 TRANS4" }, rows), 1e-11);
    },
  );

  const pk = "K = 0.2*EXP(ETA(1))\nKE0 = 0.7*EXP(ETA(2))\nV = 10*EXP(ETA(3))";
  it.each([
    [
      "an effect compartment",
      "KE0*(A(1)/V - A(2))",
      (t) => ((10 * 0.7) / 0.5) * (decay(0.2, t) - decay(0.7, t)),
    ],
    ["an AUC", "A(1)/V", (t) => (10 / 0.2) * (1 - decay(0.2, t))],
    ["growth", "A(1)/V + KE0*A(2)", (t) => (10 / 0.9) * (decay(-0.7, t) - decay(0.2, t))],
    ["a negative input", "-A(1)/V - KE0*A(2)", (t) => (-10 / 0.5) * (decay(0.2, t) - decay(0.7, t))],
  ])("with %s", (_, slope, exact) => {
    const des = `DADT(1) = -K*A(1)\nDADT(2) = ${slope}`;
    expectClose(linear({ pk, des, y: "A(2)" }, dosed), times.map(exact), 1e-10);
  });

  it("with an effect compartment at steady state", () => {
    const des = "DADT(1) = -K*A(1)\nDADT(2) = KE0*(A(1)/V - A(2))";
    const summed = (rate, time) => decay(rate, time) / (1 - decay(rate, 12));
    expectClose(
      linear({ pk, des, y: "A(2)" }, [{ AMT: 100, II: 12, SS: 1 }, ...samples(times)]),
      times.map((time) => 14 * (summed(0.2, time) - summed(0.7, time))),
      1e-10,
    );
  });
});
