import { describe, expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { createRandom } from "../../src/engine/random.ts";
import { eventsOf, type Model } from "../../src/model/model.ts";
import { estimatedParameters } from "../../src/model/parameters.ts";
import { administrationOf } from "../../src/modeling/administration.ts";
import { amountLeft } from "../../src/modeling/start-doses.ts";
import { createStartModel } from "../../src/modeling/start-model.ts";
import { bareLoader, valuesOf } from "../support/bare-data.ts";
import { readBack } from "../support/models.ts";

const load = bareLoader();
const truth = { POP_CL: 5, POP_VC: 40, POP_MAT: 1, POP_BIO: 0.6 };

interface Design {
  readonly route: "bolus" | "infusion" | "oral" | "both";
  readonly dosing?: "ss" | "addl";
  readonly isSparse?: boolean;
  /** The data's units over those of `truth`. */
  readonly time?: number;
  readonly concentration?: number;
}

/** The textbook curves, summed dose by dose. */
function study({ route, dosing, isSparse, time = 1, concentration = 1 }: Design): string {
  const random = createRandom(3, "start");
  const rows = Array.from({ length: isSparse ? 90 : 24 }, (_, id) => {
    const vary = (value: number) => value * Math.exp(0.15 * random.normal());
    const [cl, v, ka] = [vary(truth.POP_CL), vary(truth.POP_VC), 1 / vary(truth.POP_MAT)];
    const k = cl / v;
    const isOral = route === "oral" || (route === "both" && id % 2 === 0);
    const single = (t: number) => {
      if (isOral)
        return (
          (((route === "both" ? truth.POP_BIO : 1) * ka) / (ka - k)) * (Math.exp(-k * t) - Math.exp(-ka * t))
        );
      if (route !== "infusion") return Math.exp(-k * t);
      return ((1 - Math.exp(-k * Math.min(t, 2))) / (2 * k)) * Math.exp(-k * Math.max(0, t - 2));
    };
    const earlier = { ss: 50, addl: 3, once: 0 }[dosing ?? "once"];
    const hours = isSparse ? [0.25 * 46 ** random.uniform()] : [0.25, 0.5, 1, 2, 4, 8, 11.5];
    const cmt = route === "both" ? (isOral ? 1 : 2) : 0;
    const repeat = [dosing ? 12 * time : 0, dosing === "ss" ? 1 : 0, dosing === "addl" ? 3 : 0];
    return [
      [id + 1, 0, 100, 0, route === "infusion" ? 50 / time : 0, ...repeat, cmt],
      ...hours.map((hour) => {
        const sum = Array.from({ length: earlier + 1 }, (_, n) => single(hour + 12 * n)).reduce(
          (a, b) => a + b,
        );
        const at = (hour + (dosing === "addl" ? 36 : 0)) * time;
        return [id + 1, at, 0, vary((100 * sum * concentration) / v), 0, 0, 0, 0, 0];
      }),
    ];
  });
  return ["ID,TIME,AMT,DV,RATE,II,SS,ADDL,CMT", ...rows.flat()].join("\n");
}

const inits = (model: Model) => Object.fromEntries(model.thetas.map(({ name, init }) => [name, init]));
function ofvOf(model: Model): number {
  const result = estimate(model, { evaluate: true });
  if (result.status !== "fitted") throw new Error(result.reason);
  return result.ofv;
}

describe("from the data alone", () => {
  it.each<[Design, string, number]>([
    [{ route: "bolus" }, "iv", 6],
    [{ route: "bolus", isSparse: true, dosing: "addl", concentration: 1e-6 }, "iv", 6],
    [{ route: "infusion", dosing: "ss", time: 60 }, "iv", 6],
    [{ route: "oral", time: 3600, concentration: 1e6 }, "oral", 8],
    [{ route: "oral", dosing: "ss", time: 1 / 24 }, "oral", 8],
    [{ route: "oral", dosing: "addl" }, "oral", 8],
    [{ route: "oral", isSparse: true }, "oral", 8],
    [{ route: "both", concentration: 1000 }, "ivoral", 10],
  ])("finds the route, and estimates within 25%%: %j", (design, route, parameters) => {
    const { model, notes } = createStartModel(load(study(design)));
    const { time = 1, concentration = 1 } = design;
    const scales = { POP_CL: 1 / time / concentration, POP_VC: 1 / concentration, POP_MAT: time, POP_BIO: 1 };
    for (const { name, init } of model.thetas) {
      const key = name as keyof typeof truth;
      expect(Math.abs(Math.log(init / (truth[key] * scales[key]))), name).toBeLessThan(Math.log(1.25));
    }
    expect(administrationOf(model)).toBe(route);
    expect(notes[0]).toContain(`The route is taken as ${route}:`);
    expect(estimatedParameters(model)).toHaveLength(parameters);
    expect(ofvOf(readBack(model))).toBeCloseTo(ofvOf(model), 6);
  });

  it("takes the options first", () => {
    const data = load(study({ route: "bolus" }));
    const { model, notes } = createStartModel(data, {
      administration: "oral",
      clInit: 7,
      vcInit: 8,
      matInit: 9,
    });
    expect(inits(model)).toEqual({ POP_CL: 7, POP_VC: 8, POP_MAT: 9 });
    expect(notes).toEqual([]);
    expect(() => createStartModel(data, { administration: "ivoral" })).toThrow(
      /do not tell two routes apart/,
    );
    expect(() => createStartModel(data, { matInit: 1 })).toThrow(/--mat-init is given, but the route is iv/);
  });

  it("reads two routes from text, and carries ADMID from dose to dose", () => {
    const rows = ["1,0,9,.,PO", "1,1,.,2,PO", "1,24,9,.,IV", "1,25,.,4,IV", "2,0,9,.,iv", "2,2,.,3,iv"];
    const model = readBack(createStartModel(load(["ID,TIME,AMT,DV,ROUTE", ...rows].join("\n"))).model);
    expect(valuesOf(model, "ADMID")).toEqual([1, 1, 2, 2, 2, 2]);
    expect(valuesOf(model, "CMT")).toEqual([1, 2, 2, 2, 2, 2]);
  });
});

describe("observations that a proportional error cannot fit", () => {
  const text =
    "ID,TIME,AMT,DV\n1,0,0,0.2\n1,0,9,0\n1,0,0,0.1\n1,1,0,4\n1,5,0,2\n1,7,0,1\n1,9,0,0\n1,11,0,-0.1";

  it.each([
    ["oral", [0, 0, 0, 1, 1, 1, 0, 0]],
    ["iv", [0, 0, 1, 1, 1, 1, 0, 0]],
  ] as const)("are left out, also in an export: %s", (administration, observed) => {
    const { model, notes } = createStartModel(load(text), { administration });
    expect([...eventsOf(readBack(model)).observed]).toEqual(observed);
    expect(notes[1]).toMatch(/zero or less.*2 in all.*line 8/);
  });

  it("are refused when DV is a logarithm", () => {
    expect(() => createStartModel(load(text.replace(",2\n", ",-2\n")))).toThrow(/as a logarithm would be/);
  });
});

it("sums infusions that overlap at steady state to the constant infusion's amount", () => {
  const doses = { record: 0, amount: 30, duration: 3, elapsed: 0.4, interval: 1, count: Infinity };
  expect(amountLeft(doses, 0.2)).toBeCloseTo(30 / 0.2, 9);
});
