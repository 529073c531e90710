import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { integrateEquations } from "../support/integrate.ts";
import { expectClose, faultOf, oneIndividual, predictions, samples } from "../support/one-individual.ts";

const times = [0.05, 0.5, 1.3, 3.1, 6.6, 7.4, 11.2, 16.7];

/** A depot, saturable elimination from the second compartment, and binding in the third. */
const saturable = {
  pk: "KA = 1.2*EXP(ETA(1))\nVM = 30*EXP(ETA(1))\nKM = 20",
  des: `BIND = 0.02*A(2)*(15 - A(3)) - 0.4*A(3)
DADT(1) = -KA*A(1)\nDADT(2) = KA*A(1) - VM*A(2)/(KM + A(2)) - BIND\nDADT(3) = BIND`,
  y: "A(2) + A(3)/2 + A(1)/10",
};
const piece = () => ({
  fastest: 2,
  slopes: ([depot, free, bound]) => {
    const binding = 0.02 * free * (15 - bound) - 0.4 * bound;
    return [-1.2 * depot, 1.2 * depot - (30 * free) / (20 + free) - binding, binding];
  },
});
const observed = ([depot, free, bound]) => free + bound / 2 + depot / 10;
const exact = (doses, at = times, start = [0, 0, 0]) =>
  integrateEquations(start, piece, doses, at).map(observed);

const earlier = 25;
const series = (first, last, dose) =>
  Array.from({ length: last - first + 1 }, (_, index) => ({
    ...dose,
    time: dose.time + 7 * (first + index),
  }));

it("follows a nonlinear system through every kind of dose", () => {
  const regimens = fc.record({
    compartment: fc.constantFrom(0, 1),
    input: fc.constantFrom("bolus", "infusion", "modelled rate", "modelled duration"),
    duration: fc.constantFrom(0.37, 2.9, 9.1),
    lag: fc.constantFrom(0, 0.23, 1.61, 8.17),
    regimen: fc.constantFrom("single", "additional", "steady state"),
  });
  fc.assert(
    fc.property(regimens, ({ compartment, input, duration, lag, regimen }) => {
      const CMT = compartment + 1;
      const pk = `${saturable.pk}\nALAG${CMT} = ${lag}*EXP(ETA(2))\nD${CMT} = ${duration}*EXP(ETA(3))
R${CMT} = ${80 / duration}*EXP(ETA(3))\nF${CMT} = 0.8*EXP(ETA(4))`;
      const RATE = { bolus: 0, infusion: 80 / duration, "modelled rate": -1, "modelled duration": -2 }[input];
      const SS = regimen === "steady state" ? 1 : 0;
      const repeats = regimen === "single" ? {} : { II: 7, ADDL: 2, SS };
      const model = oneIndividual({ ...saturable, pk }, [
        { AMT: 100, CMT, RATE, ...repeats },
        ...samples(times),
      ]);
      const dose = { time: lag, compartment, amount: 80, duration: input === "bolus" ? 0 : duration };
      expectClose(predictions(model), exact(series(-SS * earlier, regimen === "single" ? 0 : 2, dose)));
    }),
    { seed: 1, numRuns: 30 },
  );
});

it("gives Michaelis-Menten's implicit solution, with $DES and with ADVAN10", () => {
  const pk = "VM = 9*EXP(ETA(1))\nKM = 5*EXP(ETA(2))";
  for (const form of [{ des: "DADT(1) = -VM*A(1)/(KM + A(1))" }, { advan: "ADVAN10" }]) {
    const amounts = predictions(oneIndividual({ pk, ...form }, [{ AMT: 100 }, ...samples(times)]));
    const taken = amounts.map((amount) => (100 - amount + 5 * Math.log(100 / amount)) / 9);
    expectClose(taken, times, form.des ? 1e-8 : 1e-5);
  }
});

describe("a nonlinear steady state", () => {
  const oral = { time: 0, compartment: 0, amount: 100, duration: 0 };
  const single = { pk: "VM = 9*EXP(ETA(1))\nKM = 5*EXP(ETA(2))", des: "DADT(1) = -VM*A(1)/(KM + A(1))" };

  it("is added to the present amounts with SS=2", () => {
    const rows = [{ AMT: 40 }, { TIME: 1, AMT: 100, II: 7, SS: 2 }, ...samples([2, 5])];
    const [before] = integrateEquations([0, 0, 0], piece, [{ ...oral, amount: 40 }], [1]);
    const [periodic] = integrateEquations([0, 0, 0], piece, series(-earlier, 0, oral), [0]);
    const start = before.map((amount, i) => amount + periodic[i]);
    expectClose(predictions(oneIndividual(saturable, rows)), exact([], [1, 2, 5], start).slice(1));
  });

  it.each([1, 8.9])("of a constant infusion of %d balances it", (RATE) => {
    const model = oneIndividual(single, [{ RATE, SS: 1 }, { TIME: 0 }]);
    expectClose(predictions(model), [(5 * RATE) / (9 - RATE)]);
  });

  it("is found close to saturation, where repeated doses would take long", () => {
    // Over one interval the dose is eliminated: 105 + KM·ln((trough + 105)/trough) = VM·12.
    const trough = 105 / Math.expm1((9 * 12 - 105) / 5);
    const model = oneIndividual(single, [{ AMT: 105, II: 12, SS: 1 }, { TIME: 0 }]);
    expectClose(predictions(model), [trough + 105]);
  });

  it.each([{ AMT: 120, II: 12 }, { AMT: 109, II: 12 }, { RATE: 10 }])(
    "does not exist beyond Vmax, as with %o",
    (dose) => {
      const fault = faultOf(oneIndividual(single, [{ ...dose, SS: 1 }, { TIME: 1 }]));
      expect(fault).toEqual({ cause: expect.stringMatching(/no steady state/), record: 0 });
    },
  );

  it("has a turnover that starts from its baseline", () => {
    const form = {
      pk: "K = 0.3*EXP(ETA(1))\nBASE = 10*EXP(ETA(2))\nA_0(2) = BASE",
      des: "DADT(1) = -K*A(1)\nDADT(2) = 0.2*BASE*(1 - A(1)/(40 + A(1))) - 0.2*A(2)",
      y: "A(2)",
    };
    const slopes = ([drug, response]) => [-0.3 * drug, 2 * (1 - drug / (40 + drug)) - 0.2 * response];
    expectClose(
      predictions(oneIndividual(form, [{ AMT: 100, II: 7, SS: 1 }, ...samples(times)])),
      integrateEquations([0, 10], () => ({ slopes, fastest: 1 }), series(-earlier, 0, oral), times).map(
        (x) => x[1],
      ),
    );
  });
});

it("starts from A_0, and again after each kind of reset", () => {
  const form = {
    pk: "R = 0.5*EXP(ETA(1))\nA_0(1) = 10*EXP(ETA(2))",
    des: "DADT(1) = R*A(1)*(1 - A(1)/200)",
  };
  const logistic = (start, time) => 200 / (1 + (200 / start - 1) * Math.exp(-0.5 * time));
  const rows = [
    ...samples([0, 4]),
    { TIME: 5, AMT: 900, RATE: 1 },
    { TIME: 6, EVID: 3 },
    { TIME: 9 },
    { TIME: 0, EVID: 4, AMT: 30 },
    { TIME: 2 },
  ];
  expectClose(predictions(oneIndividual(form, rows)), [
    10,
    logistic(10, 4),
    logistic(10, 3),
    logistic(40, 2),
  ]);
});

it("takes a covariate of $DES from the record that closes the interval", () => {
  const form = { pk: "K = EXP(ETA(1))/100", des: "DADT(1) = -K*X*A(1)**2" };
  const rows = [
    { AMT: 100, X: 9 },
    { TIME: 1, X: 1 },
    { TIME: 2, X: 3, EVID: 2 },
    { TIME: 4, X: 2 },
  ];
  expectClose(predictions(oneIndividual(form, rows)), [100 / 2, 100 / (1 + 1 + 3 + 4)]);
});

describe.each([
  ["linear", ""],
  ["numerical", " - 1E-30*A(1)**2"],
])("switched compartments of a %s system", (_, bend) => {
  const pk = "K = 0.2*EXP(ETA(1))";
  const left = (time) => 100 * Math.exp(-0.2 * time);

  it("collect urine between being turned on and read", () => {
    const form = { pk: `${pk}\nF0 = 0.6*EXP(ETA(2))\nS0 = 2`, des: `DADT(1) = -K*A(1)${bend}` };
    const rows = [
      { AMT: 100, CMT: 1 },
      { TIME: 1, EVID: 2, CMT: 2 },
      { TIME: 2, CMT: 2 },
      { TIME: 3, CMT: -2 },
      { TIME: 4, CMT: 1 },
      { TIME: 5, EVID: 2, CMT: 2 },
      { TIME: 8, CMT: -2 },
    ];
    const urine = (from, to) => (0.6 * (left(from) - left(to))) / 2;
    expectClose(predictions(oneIndividual(form, rows)), [urine(1, 2), urine(1, 3), left(4), urine(5, 8)]);
  });

  it("collect from the record of a steady state on", () => {
    const form = { pk, des: `DADT(1) = -K*A(1)${bend}` };
    const rows = [
      { EVID: 2, CMT: 2 },
      { AMT: 100, CMT: 1, II: 6, SS: 1 },
      { TIME: 6, CMT: -2 },
    ];
    expectClose(predictions(oneIndividual(form, rows)), [100]);
  });

  it("stay empty while off, until a record or a dose turns them on", () => {
    const form = {
      pk,
      compartments: "COMP=(DRUG DEFDOSE) COMP=(LOST INITIALOFF)",
      des: `DADT(1) = -K*A(1)${bend}\nDADT(2) = K*A(1)`,
      y: "1 + A(2)",
    };
    const rows = [
      { AMT: 100, CMT: 1 },
      { TIME: 1 },
      { TIME: 2, EVID: 2, CMT: 2 },
      { TIME: 3 },
      { TIME: 4, EVID: 2, CMT: -2 },
      { TIME: 5 },
      { TIME: 6, AMT: 7, CMT: 2 },
      { TIME: 8 },
    ];
    expectClose(predictions(oneIndividual(form, rows)), [1, 1 + left(2) - left(3), 1, 8 + left(6) - left(8)]);
  });
});
