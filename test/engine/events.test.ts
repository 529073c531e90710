import { describe, expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { tabulate } from "../../src/engine/tabulate.ts";
import { symbol } from "../../src/model/expression.ts";
import { integrate } from "../support/integrate.ts";
import { oneIndividual, predictions } from "../support/one-individual.ts";

/** One compartment with K = 0.1 unless `pk` says otherwise. */
const oneCompartment = (rows, pk = "") => oneIndividual({ pk: `K = 0.1*EXP(ETA(1))\n${pk}` }, rows);

const lastAmount = (rows, pk) => predictions(oneCompartment(rows, pk)).at(-1);

const decay = (time) => Math.exp(-0.1 * time);
const infused = (rate, time) => (rate / 0.1) * (1 - decay(time));

describe("records at one time", () => {
  it("act in the order of the file", () => {
    const model = oneCompartment([{ TIME: 0 }, { TIME: 0, AMT: 100 }, { TIME: 0 }]);
    expect([...tabulate(model, [symbol("Y")])[0]]).toEqual([0, 100, 100]);
  });

  it("see an additional bolus at that time, with a warning, since the sample may be a trough", () => {
    const rows = [{ AMT: 100, II: 12, ADDL: 1 }, { TIME: 11.9 }, { TIME: 12 }];
    expect(lastAmount(rows)).toBeCloseTo(100 + 100 * decay(12), 10);
    const warnings = (records) => estimate(oneCompartment(records), { evaluate: true }).warnings;
    expect(warnings([...rows, { TIME: 24 }])).toEqual([
      expect.stringMatching(/^1 of the observations.*line 3/),
    ]);
    expect(warnings(rows.with(0, { ...rows[0], RATE: 50 }))).toEqual([]);
  });

  it("see a lagged dose that enters at that time", () => {
    expect(lastAmount([{ AMT: 100 }, { TIME: 2 }], "ALAG1 = 2")).toBe(100);
  });
});

describe("covariates that change", () => {
  it("act backwards over the interval that their record closes", () => {
    const rows = [
      { AMT: 100, X: 1 },
      { TIME: 2, X: 1 },
      { TIME: 5, X: 3, EVID: 2 },
      { TIME: 6, X: 2 },
    ];
    expect(lastAmount(rows, "K = K*X")).toBeCloseTo(100 * decay(2 + 3 * 3 + 2), 10);
  });

  it("are read once under CALLFL=1", () => {
    expect(
      lastAmount(
        [
          { AMT: 100, X: 1 },
          { TIME: 5, X: 3 },
        ],
        "CALLFL = 1\nK = K*X",
      ),
    ).toBeCloseTo(100 * decay(5), 10);
  });

  it("give a lagged dose the lag of its record and the bioavailability of the next", () => {
    const rows = [
      { AMT: 100, X: 1 },
      { TIME: 5, X: 0.5 },
    ];
    expect(lastAmount(rows, "ALAG1 = X*EXP(ETA(1))\nF1 = X")).toBeCloseTo(50 * decay(4), 10);
  });

  it("change a modelled rate in mid-infusion, and the whole dose still goes in", () => {
    const rows = [
      { AMT: 100, RATE: -1, X: 10 },
      { TIME: 4, X: 10 },
      { TIME: 9, X: 30 },
    ];
    const doses = [
      { time: 0, amount: 40, duration: 4, compartment: 0 },
      { time: 4, amount: 60, duration: 2, compartment: 0 },
    ];
    expect(lastAmount(rows, "R1 = X*EXP(ETA(1))")).toBeCloseTo(
      integrate(1, () => [[0, -1, 0.1]], doses, [9])[0][0],
      7,
    );
  });
});

describe("steady state", () => {
  it("replaces the amounts and cancels pending doses", () => {
    const rows = [{ AMT: 900, II: 5, ADDL: 9 }, { TIME: 1, AMT: 100, II: 12, SS: 1 }, { TIME: 7 }];
    expect(lastAmount(rows)).toBeCloseTo((100 * decay(6)) / (1 - decay(12)), 10);
  });

  it("adds to them with SS=2", () => {
    const rows = [{ AMT: 900, RATE: 100 }, { TIME: 1, AMT: 100, II: 12, SS: 2 }, { TIME: 7 }];
    expect(lastAmount(rows)).toBeCloseTo(infused(100, 7) + (100 * decay(6)) / (1 - decay(12)), 9);
  });

  it("of a constant infusion stops at its record", () => {
    expect(lastAmount([{ RATE: 5, SS: 1 }, { TIME: 3 }], "F1 = 0.5")).toBeCloseTo(50 * decay(3), 10);
    expect(lastAmount([{ RATE: -1, SS: 1 }, { TIME: 3 }], "R1 = 5*EXP(2*ETA(1))")).toBeCloseTo(
      50 * decay(3),
      10,
    );
  });
});

describe("a reset", () => {
  it("empties the compartments, ends infusions and restarts the clock", () => {
    const rows = [{ TIME: 10, AMT: 900, RATE: 1 }, { TIME: 0, EVID: 4, AMT: 100 }, { TIME: 3 }];
    expect(lastAmount(rows)).toBeCloseTo(100 * decay(3), 10);
  });

  it("applies the initial amounts again", () => {
    const rows = [{ AMT: 900 }, { TIME: 5, EVID: 3 }, { TIME: 8 }];
    expect(lastAmount(rows, "A_0(1) = 40*EXP(ETA(1))")).toBeCloseTo(40 * decay(3), 10);
  });
});

it("leaves a record with MDV=101 out of the estimation", () => {
  expect(lastAmount([{ AMT: 100 }, { TIME: 1, AMT: 500, MDV: 101 }, { TIME: 3 }])).toBeCloseTo(
    100 * decay(3),
    10,
  );
});
