import { describe, expect, it } from "vitest";
import { withInitialEstimates } from "../../src/model/parameters.ts";
import { usualExponents } from "../../src/modeling/allometry.ts";
import { drugPart } from "../../src/modeling/drug-part.ts";
import { setElimination } from "../../src/modeling/elimination.ts";
import { structuralFeatures } from "../../src/modeling/features.ts";
import { parametersWithIiv, pkParameters } from "../../src/modeling/individual-parameters.ts";
import { setPeripherals } from "../../src/modeling/peripherals.ts";
import { clearanceParameter } from "../../src/modeling/roles.ts";
import { setTmdd, type TmddValues } from "../../src/modeling/tmdd.ts";
import {
  canPredict,
  observationKinds,
  type TmddType,
  tmddParameters,
  tmddTypes,
} from "../../src/modeling/tmdd-kinds.ts";
import { tmddTypeOf } from "../../src/modeling/tmdd-recognition.ts";
import { area, courses, denseTimes, drugModel, finalAmount, oneSubject } from "../support/analytes.ts";
import { exported } from "../support/exported.ts";
import { readBack } from "../support/models.ts";

const values = { R_0: 8, KINT: 0.3, KON: 0.1, KOFF: 0.4, KDEG: 0.5, KDC: 2, KM: 2 };
const times = [0.5, 1, 2, 4, 8, 12];

/** With every kind that the type predicts, and the course of each. */
function build(
  type: TmddType,
  start: TmddValues,
  { text = drugModel("iv"), peripherals = 1, at = times } = {},
) {
  const kinds = observationKinds.filter((kind) => canPredict(type, kind));
  const drug = withInitialEstimates(setPeripherals(oneSubject(text, at, kinds.length), peripherals), {
    ...{ POP_QP1: 1, POP_VP1: 2, POP_QP2: 0.3, POP_VP2: 5 },
  });
  const model = setTmdd(drug, type, Object.fromEntries(kinds.map((kind, index) => [kind, index + 1])), start);
  const predicted = courses(model, kinds.length);
  return { model, course: Object.fromEntries(kinds.map((kind, index) => [kind, predicted[index]!])) };
}

const settings = [
  ["iv", 0],
  ["iv", 2],
  ["oral", 1],
] as const;

describe.each(tmddTypes)("%s", (type) => {
  it.each(settings)("accounts for all drug and target: %s with %i peripherals", (route, peripherals) => {
    const { model, course } = build(type, values, { text: drugModel(route), peripherals, at: denseTimes });
    const { drug = [], target_tot: total } = course;
    const complex = course.complex ?? drug.map((c, at) => (total![at]! * c) / (values.KM + c));
    const lost = 0.6 * area(drug) + values.KINT * 3 * area(complex);
    expect((finalAmount(model, /^(?!TARGET)/) + lost) / 90).toBeCloseTo(1, 5);
    if (!total) return;
    const free = type === "MMAPP" ? total.map((all, at) => all - complex[at]!) : course.target!;
    const turnover = values.KDEG * (values.R_0 * 8 - area(free)) - values.KINT * area(complex);
    expect(total.at(-1)! / (values.R_0 + turnover)).toBeCloseTo(1, 5);
  });

  it("is exported, and recognised with its drug's structure when it is read back", () => {
    const { model } = build(type, values, { text: drugModel("oral") });
    expect(exported(model)).toContain("$DES");
    for (const each of [model, readBack(model)]) {
      expect(tmddTypeOf(each)).toBe(type);
      expect(structuralFeatures(drugPart(each))).toMatchObject({
        absorption: "FO",
        elimination: "FO",
        peripherals: 1,
      });
      expect(pkParameters(each)).toEqual(["CL", "MAT", "QP1", "V", "VP1", ...tmddParameters[type]].sort());
      expect(parametersWithIiv(each)).toEqual(["CL", "MAT", "R_0", "V"]);
      expect(clearanceParameter(each)).toBe("CL");
      expect(usualExponents(each).map(({ parameter, init }) => `${parameter} ${init}`)).toEqual([
        "CL 0.75",
        "QP1 0.75",
        "V 1",
        "VP1 1",
      ]);
    }
  });
});

function largestGap(
  ours: Record<string, number[]>,
  theirs: Record<string, number[]>,
  kinds = Object.keys(ours),
): number {
  return Math.max(
    ...kinds.flatMap((kind) => ours[kind]!.map((value, at) => Math.abs(value / theirs[kind]![at]! - 1))),
  );
}

describe("an approximation meets the full model", () => {
  const fast = { KON: 1e5, KOFF: 2e5 - values.KINT };
  it.each([
    ["IB", "without dissociation", { KOFF: 0 }],
    ["CR", "when the complex lasts as long as the target", { KDEG: values.KINT }],
    ["CRIB", "with both", { KOFF: 0, KDEG: values.KINT }],
    ["QSS", "when binding is fast", fast],
    ["WAGNER", "when binding is fast and the target constant", { ...fast, KDEG: values.KINT }],
  ] as const)("%s %s", (type, _, limit) => {
    const { course } = build(type, values);
    expect(largestGap(course, build("FULL", { ...values, ...limit }).course)).toBeLessThan(1e-4);
    expect(largestGap(course, build("FULL", values).course)).toBeGreaterThan(0.05);
  });

  it("MMAPP when the target is scarce and fast", () => {
    const scarce = { ...values, R_0: 1e-4, KINT: 2e4, KDEG: 3e4, KON: 1e9, KOFF: 2e9 - 2e4 };
    const kinds = ["drug", "drug_tot", "target_tot"];
    expect(largestGap(build("MMAPP", scarce).course, build("FULL", scarce).course, kinds)).toBeLessThan(1e-3);
  });
});

describe("setTmdd", () => {
  it("keeps the digits of the free drug where the target is in great excess", () => {
    const { drug = [], drug_tot: total = [] } = build("WAGNER", { R_0: 1e7, KM: 1e-7, KINT: 0.1 }).course;
    for (const [at, free] of drug.entries())
      expect((free * (1e7 - total[at]!)) / (1e-7 * total[at]!)).toBeCloseTo(1, 10);
  });

  it("takes its concentrations in the unit of the observations", () => {
    const text = drugModel("iv").replace("S1 = V", "S1 = V/1000");
    const { course } = build("FULL", { ...values, R_0: 8000, KON: 1e-4 }, { text });
    const inLitres = Object.fromEntries(
      Object.entries(course).map(([kind, all]) => [kind, all.map((c) => c / 1000)]),
    );
    expect(largestGap(inLitres, build("FULL", values).course)).toBeLessThan(1e-5);
  });

  it("observes logarithms where the drug's model does", () => {
    const text = drugModel("iv").replace("IPRED = F", "IPRED = LOG(F)").replace("IPRED*EPS", "EPS");
    const logs = Object.entries(build("QSS", values, { text }).course);
    const course = Object.fromEntries(logs.map(([kind, all]) => [kind, all.map(Math.exp)]));
    expect(largestGap(course, build("QSS", values).course)).toBeLessThan(1e-5);
  });

  it("may observe the total drug first, and replaces a saturable elimination", () => {
    const drug = oneSubject(drugModel("iv"), times, 2);
    const [total, free] = courses(setTmdd(drug, "QSS", { drug_tot: 1, drug: 2 }, values), 2);
    expect(
      largestGap({ drug: free!, drug_tot: total! }, build("QSS", values, { peripherals: 0 }).course),
    ).toBeLessThan(1e-5);
    expect(pkParameters(setTmdd(setElimination(drug, "MIX-FO-MM"), "WAGNER"))).toEqual([
      "CL",
      "KINT",
      "KM",
      "R_0",
      "V",
    ]);
  });

  it("fixes the loss of a complex that no observation depends on", () => {
    const drug = oneSubject(drugModel("iv"), times, 2);
    const fixedIn = (type: TmddType, dvTypes = {}) =>
      setTmdd(drug, type, dvTypes).thetas.flatMap(({ name, fixed }) => (fixed ? name : []));
    expect(fixedIn("IB", { drug: 1, target: 2 })).toEqual(["POP_KINT"]);
    expect([...fixedIn("IB", { drug: 1, target_tot: 2 }), ...fixedIn("CRIB")]).toEqual([]);
  });

  it("refuses a kind that the type cannot predict, and a second target", () => {
    const drug = oneSubject(drugModel("iv"), times, 2);
    expect(() => setTmdd(drug, "CR", { drug: 1, target: 2 })).toThrow(
      "cannot predict observations of target",
    );
    expect(() => setTmdd(setTmdd(drug, "IB"), "QSS")).toThrow("already (IB)");
  });
});
