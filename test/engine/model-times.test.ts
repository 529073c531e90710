import { describe, expect, it } from "vitest";
import { integrate } from "../support/integrate.ts";
import {
  expectClose,
  faultOf,
  isNumerical,
  oneIndividual,
  predictions,
  samples,
} from "../support/one-individual.ts";

const times = [0.7, 2.9, 5.5, 9.3, 14.1, 26.9];
const bolus = (time, amount = 100) => ({ time, compartment: 0, amount, duration: 0 });

/** One compartment whose rate constant is `rateAt(time)`. */
const exact = (rateAt, doses, breaks, at = times) =>
  integrate(1, (time) => [[0, -1, rateAt(time)]], doses, at, breaks).map(([amount]) => amount);

/** The PK code sets KE. The term that bends the last form is too small to show. */
describe.each([
  ["an ADVAN", (pk) => ({ pk: `${pk}\nK = KE` }), false],
  ["a linear $DES", (pk) => ({ pk, des: "DADT(1) = -KE*A(1)" }), false],
  ["the solver", (pk) => ({ pk, des: "DADT(1) = -KE*A(1) - 1E-30*A(1)**2" }), true],
])("with %s", (_, form, numerical) => {
  const run = (pk, rows, more = {}) => {
    const model = oneIndividual({ ...form(pk), ...more }, rows);
    expect(isNumerical(model)).toBe(numerical);
    return predictions(model);
  };
  const window =
    "MTIME(1) = 4*EXP(ETA(2))\nMTIME(3) = 2*EXP(ETA(3))\nKE = 0.1*EXP(ETA(1))*(1 + 3*(MPAST(3) - MPAST(1)))";
  const inWindow = (time) => (time > 2 && time < 4 ? 0.4 : 0.1);

  describe("model times", () => {
    it("change a rate between records, in whatever order they are numbered", () => {
      expectClose(run(window, [{ AMT: 100 }, ...samples(times)]), exact(inWindow, [bolus(0)], [2, 4]));
    });

    it("do so within one interval, during an infusion, and under CALLFL=1", () => {
      expectClose(
        run(`CALLFL = 1\n${window}`, [{ AMT: 100, RATE: 20 }, { TIME: 9 }]),
        exact(inWindow, [{ ...bolus(0), duration: 5 }], [2, 4], [9]),
      );
    });

    it("change a modelled rate in mid-infusion", () => {
      const pk = "KE = 0.1\nMTIME(1) = 2*EXP(ETA(1))\nR1 = 10*EXP(ETA(2)) + 30*MPAST(1)*EXP(ETA(3))";
      const doses = [
        { ...bolus(0, 20), duration: 2 },
        { ...bolus(2, 80), duration: 2 },
      ];
      expectClose(
        run(pk, [{ AMT: 100, RATE: -1 }, ...samples(times)]),
        exact(() => 0.1, doses, []),
      );
    });

    it("come before a lagged dose at the same time", () => {
      const pk =
        "ALAG1 = 2*EXP(ETA(1))\nMTIME(1) = ALAG1\nKE = 0.1 + 0.2*MPAST(1)\nF1 = 1 - MPAST(1)/2\nA_0(1) = 30";
      expectClose(
        run(pk, [{ AMT: 100 }, ...samples(times)]),
        exact((time) => (time > 2 ? 0.3 : 0.1), [bolus(0, 30), bolus(2, 50)], []),
      );
    });

    it("follow each dose when the code moves them", () => {
      const pk = "IF (AMT.GT.0) MTIME(1) = TIME + 3*EXP(ETA(1))\nMTDIFF = 1\nKE = 0.1 + 0.2*MPAST(1)";
      const rows = [{ AMT: 100 }, ...samples(times)].toSpliced(4, 0, { TIME: 8, AMT: 100 });
      expectClose(
        run(pk, rows),
        exact((time) => (time % 8 > 3 || time > 11 ? 0.3 : 0.1), [bolus(0), bolus(8)], [3, 11]),
      );
    });

    it("repeat daily when the code moves them at MNOW", () => {
      const pk = `IF (NEWIND.NE.2) DAY = 0\nIF (MNOW.EQ.2) DAY = DAY + 5\nMTDIFF = 1
MTIME(1) = DAY + EXP(ETA(1))\nMTIME(2) = DAY + 3*EXP(ETA(2))\nKE = 0.05 + 0.1*(MPAST(1) - MPAST(2))`;
      const breaks = [0, 5, 10, 15, 20, 25].flatMap((day) => [day + 1, day + 3]);
      expectClose(
        run(pk, [{ AMT: 100 }, ...samples(times)]),
        exact((time) => (time % 5 > 1 && time % 5 < 3 ? 0.15 : 0.05), [bolus(0)], breaks),
      );
    });

    it("set MNEXT on the advance up to them, and are past for a record at that time", () => {
      const pk = "MTIME(1) = 3\nKE = 0.1*EXP(ETA(1))*(1 + MNEXT(1))";
      const ours = run(pk, [{ AMT: 100 }, ...samples([1, 3, 4])], { y: "F + 1000*MPAST(1)" });
      expectClose(ours, [100 * Math.exp(-0.1), 1000 + 100 * Math.exp(-0.5), 1000 + 100 * Math.exp(-0.6)]);
    });

    it("are past from the start when zero, also in a steady state, and come again after a reset", () => {
      const pk = "MTIME(1) = 0\nMTIME(2) = 2*EXP(ETA(1))\nKE = 0.1*MPAST(1) + 0.2*MPAST(2)";
      const rows = [{ AMT: 100, II: 12, SS: 1 }, { TIME: 3 }, { TIME: 0, EVID: 4, AMT: 50 }, { TIME: 3 }];
      expectClose(run(pk, rows), [(100 / (1 - Math.exp(-1.2))) * Math.exp(-0.5), 50 * Math.exp(-0.5)]);
    });
  });

  describe("CALLFL=-2", () => {
    const rows = [{ AMT: 100, II: 4, ADDL: 2, X: 1 }, ...times.map((TIME) => ({ TIME, X: 2 }))];
    const lag = "ALAG1 = EXP(ETA(1))";

    it("gives DOSTIM at lagged and additional doses, with its derivative", () => {
      const pk = `CALLFL = -2\n${lag}\nKE = 0.1\nIF (DOSTIM.GT.0) TDOS = DOSTIM`;
      expectClose(run(pk, rows, { y: "TIME - TDOS" }), [0.7, 1.9, 0.5, 0.3, 5.1, 17.9]);
      expectClose(run(pk.replace("-2", "-1"), rows, { y: "TIME - TDOS" }), times);
    });

    it("takes the dose's items from its record and the others from the next", () => {
      const pk = `CALLFL = -2\n${lag}\nKE = 0.1\nF1 = 1\nIF (AMT.GT.0) F1 = X/8`;
      expectClose(
        run(pk, rows),
        exact(
          () => 0.1,
          [1, 5, 9].map((time) => bolus(time, 25)),
          [],
        ),
      );
    });

    it("advances to each dose with the parameters of its own call", () => {
      const pk = `CALLFL = -2\n${lag}\nIF (DOSTIM.GT.0) N = N + 1\nKE = 0.1*EXP(ETA(2))*(1 + N)`;
      // The first dose after a record is counted from that record on.
      const counted = (time) => (time < 2.9 ? 0.2 : time < 5.5 ? 0.3 : 0.4);
      expectClose(
        run(pk, rows),
        exact(
          counted,
          [1, 5, 9].map((time) => bolus(time)),
          [],
        ),
      );
      const dense = `CALLFL = -2\n${lag}\nKE = 0.1\nIF (DOSTIM.GT.0) KE = 0.3`;
      expectClose(
        run(dense, [rows[0], { TIME: 12 }]),
        exact(
          (time) => (time < 9 ? 0.3 : 0.1),
          [1, 5, 9].map((time) => bolus(time)),
          [],
          [12],
        ),
      );
    });
  });

  describe("amounts in $PK", () => {
    it("are those at the record before, and zero on the first", () => {
      const pk = "KE = 0.1*EXP(ETA(1))\nF1 = 1/(1 + A(1)/50)";
      const second = 100 / (1 + (100 * Math.exp(-0.2)) / 50);
      expectClose(run(pk, [{ AMT: 100 }, { TIME: 2 }, { TIME: 5, AMT: 100 }, { TIME: 6 }]), [
        100 * Math.exp(-0.2),
        100 * Math.exp(-0.6) + second * Math.exp(-0.1),
      ]);
    });

    it("are those at a model time, which TSTATE gives", () => {
      const pk = "MTIME(1) = 2*EXP(ETA(1))\nKE = 0.1*EXP(ETA(2)) + MPAST(1)*A(1)/1000";
      const reached = 100 * Math.exp(-0.2);
      const rows = [{ AMT: 100 }, { TIME: 5 }];
      expectClose(run(pk, rows), [reached * Math.exp(-3 * (0.1 + reached / 1000))]);
      expectClose(run(`${pk}\nSINCE = TSTATE`, rows, { y: "SINCE" }), [2]);
    });
  });
});

it("shows MPAST to $DES", () => {
  const model = oneIndividual(
    { pk: "MTIME(1) = 2*EXP(ETA(1))\nK = EXP(ETA(2))/100", des: "DADT(1) = -K*MPAST(1)*A(1)**2" },
    [{ AMT: 100 }, ...samples(times)],
  );
  expectClose(
    predictions(model),
    times.map((time) => 100 / (1 + Math.max(0, time - 2))),
  );
});

it.each([
  ["MTIME(1) = LOG(-X - 1)", /MTIME\(1\) is undefined/],
  ["N = N + 1\nMTIME(1) = N*1E-9", /more than 100000 model times/],
])("names the fault of %s", (code, cause) => {
  expect(faultOf(oneIndividual({ pk: `K = 0.1\n${code}` }, [{ AMT: 100 }, { TIME: 1 }])).cause).toMatch(
    cause,
  );
});
