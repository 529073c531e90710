import { describe, expect, it } from "vitest";
import { findColumn, setColumn } from "../../src/data/dataset.ts";
import { compile } from "../../src/engine/program/compile.ts";
import { tabulate } from "../../src/engine/tabulate.ts";
import { featuresInMfl, symbolsOf } from "../../src/mfl/model-features.ts";
import { amount, symbol } from "../../src/model/expression.ts";
import type { Model } from "../../src/model/model.ts";
import { randomVariables } from "../../src/model/parameters.ts";
import { restrictObservations } from "../../src/modeling/dependent-variables.ts";
import { drugConcentration } from "../../src/modeling/drug-concentration.ts";
import { removeIiv } from "../../src/modeling/iiv.ts";
import { addPdIiv, pdParameters } from "../../src/modeling/pd-iiv.ts";
import { addPdModel, type PdStructure, type PdValues, parametersOf } from "../../src/modeling/pd-model.ts";
import { pdStructureOf } from "../../src/modeling/pd-structure.ts";
import { probe } from "../../src/modeling/probe.ts";
import { describePd } from "../../src/search/pd-candidates.ts";
import { exported, valuesOf } from "../support/exported.ts";
import { integrateEquations } from "../support/integrate.ts";
import { modelFrom, readBack } from "../support/models.ts";
import { build, styles } from "./styles.ts";

const smooth = ["LINEAR", "EMAX", "SIGMOID"] as const;
const structures: PdStructure[] = [
  { link: "baseline" },
  ...(["direct", "compartment"] as const).flatMap((link) =>
    [...smooth, "STEP" as const, "LOGLIN" as const].map((form) => ({ link, form })),
  ),
  ...(["production", "degradation"] as const).flatMap((link) => smooth.map((form) => ({ link, form }))),
];
const named = structures.map((structure) => [describePd(structure), structure] as const);
const values = { B: 3, MET: 4, SLOPE: 0.7, E_MAX: -0.6, EC_50: 0.8, N: 2.2 } satisfies PdValues;
const times = [0.5, 2, 5, 11, 23];

/** One individual, whose first records are given, with the response sampled at `times` after `start`. */
function saturableModel(doses: readonly string[], start = 0): Model {
  const samples = times.flatMap((time) => [1, 2].map((dvid) => `1,${start + time},0,0,0,0,2,${dvid}`));
  const code = `$PROBLEM Saturable
$INPUT ID TIME AMT SS II ADDL DV DVID
$DATA pk.csv IGNORE=@
$SUBROUTINES ADVAN13 TOL=9
$MODEL COMP=(GUT,DEFDOSE) COMP=(BLOOD,DEFOBS)
$PK
VM = THETA(1)*EXP(ETA(1))
V = THETA(2)
S2 = V
$DES
DADT(1) = -1.2*A(1)
DADT(2) = 1.2*A(1) - VM*A(2)/V/(2 + A(2)/V)
$ERROR
Y = F*(1 + EPS(1))
$THETA (0,20) (0,50)
$OMEGA 0.1
$SIGMA 0.04
$ESTIMATION METHOD=1 INTERACTION`;
  const csv = ["ID,TIME,AMT,SS,II,ADDL,DV,DVID", ...doses, ...samples].join("\n");
  return restrictObservations(modelFrom(code, csv), [1]);
}

function responses(model: Model): number[] {
  const dvid = findColumn(model.dataset, "DVID")!;
  return valuesOf(model).filter((_, record) => dvid[record] === 2);
}

/** From the textbook's equations, with none of the product's code. */
function expected(structure: PdStructure): number[] {
  if (structure.link === "baseline") return times.map(() => values.B);
  const { link, form } = structure;
  const { B, MET, SLOPE, E_MAX, EC_50, N } = values;
  const share = (x: number): number =>
    ({
      LINEAR: SLOPE * x,
      EMAX: (E_MAX * x) / (EC_50 + x),
      SIGMOID: (E_MAX * x ** N) / (EC_50 ** N + x ** N),
      STEP: x > 0 ? E_MAX : 0,
      LOGLIN: (SLOPE * Math.log(x + Math.exp(B / SLOPE))) / B - 1,
    })[form];
  const slopes = ([gut = 0, blood = 0, third = 0]: number[]): number[] => {
    const c = blood / 50;
    const change = {
      direct: 0,
      compartment: c - third,
      production: B * (1 + share(c)) - third,
      degradation: B - (1 + share(c)) * third,
    }[link];
    return [-1.2 * gut, 1.2 * gut - (20 * c) / (2 + c), change / MET];
  };
  const dose = { time: 0, compartment: 0, amount: 200, duration: 0 };
  const start = [0, 0, link === "compartment" ? 0 : B];
  return integrateEquations(start, () => ({ slopes, fastest: 3 }), [dose], times).map(
    ([, blood = 0, third = 0]: number[]) =>
      link === "direct"
        ? B * (1 + share(blood / 50))
        : link === "compartment"
          ? B * (1 + share(third))
          : third,
  );
}

function expectSame(ours: readonly number[], theirs: readonly number[], digits = 5): void {
  expect(ours).toHaveLength(theirs.length);
  for (const [at, value] of theirs.entries()) expect(ours[at]! / value).toBeCloseTo(1, digits);
}

describe.each(named)("%s", (_, structure) => {
  const pk = saturableModel(["1,0,200,0,0,0,0,1"]);
  const { model } = addPdModel(pk, structure, values);

  it("follows its equations, and takes no drug from the kinetics", () => {
    expectSame(responses(model), expected(structure));
    const blood = (one: Model): number[] => [...tabulate(one, [amount("BLOOD")])[0]!.slice(1)];
    expectSame(blood(model), blood(pk));
  });

  it("is at steady state what many doses lead to", () => {
    const after = (dose: string, start: number): number[] =>
      responses(addPdModel(saturableModel([dose], start), structure, values).model);
    expectSame(after("1,0,200,1,24,0,0,1", 0), after("1,0,200,0,24,19,0,1", 19 * 24));
  });

  it("exports with all its etas, and is recognised from the export", () => {
    const varied = addPdIiv(model);
    exported(varied);
    expect(pdStructureOf(readBack(varied))).toEqual(structure);
    expect(pdParameters(readBack(varied))).toEqual(parametersOf(structure).sort());
  });

  it("is recognised at the default values, where the exponent is 1", () => {
    expect(pdStructureOf(addPdModel(pk, structure).model)).toEqual(structure);
  });
});

/** Every third observation becomes one of the response. */
function withResponses(model: Model): Model {
  const dvids = Float64Array.from({ length: model.dataset.length }, (_, at) => (at % 3 === 2 ? 2 : 1));
  return restrictObservations({ ...model, dataset: setColumn(model.dataset, "DVID", dvids) }, [1]);
}

describe("on PK models as people write them", () => {
  const volumeInError = build({
    subroutines: "ADVAN2",
    pk: "K = THETA(1)*EXP(ETA(1)) | KA = THETA(3)*EXP(ETA(3))",
    error: "VOL = THETA(2)*EXP(ETA(2)) | Y = LOG(1000*A(2)/VOL + 0.1) + EPS(1)",
  });

  it.each(Object.entries({ ...styles, volumeInError }))("%s", (name, style) => {
    const factor = name === "volumeInError" ? 1000 : 1;
    expect(probe(style, { amount: 100 })(drugConcentration(style))).toBeCloseTo(2 * factor, 9);
    for (const link of ["compartment", "degradation"] as const) {
      const { model } = addPdModel(withResponses(style), { link, form: "EMAX" }, values);
      expectSame(responses(readBack(model)), responses(model), 6);
      expect(pdStructureOf(model)).toEqual({ link, form: "EMAX" });
      expect(pdParameters(model)).toEqual(["B", "EC_50", "E_MAX", "MET"]);
    }
  });

  it("keeps an effect compartment in closed form", () => {
    const { model } = addPdModel(withResponses(styles.mat), { link: "compartment", form: "SIGMOID" }, values);
    expect(compile(model, { kind: "likelihood" }).equations).toBeNull();
  });

  it("leaves the user's names alone", () => {
    const style = build({
      pk: "CL = THETA(1)*EXP(ETA(1)) | B = THETA(2)*EXP(ETA(2)) | V = B | KA = THETA(3)*EXP(ETA(3)) | S2 = V",
      error: "CONC = F | Y = CONC*(1 + EPS(1))",
    });
    const [ours, plain] = [style, build()].map((pk) =>
      responses(addPdModel(withResponses(pk), { link: "direct", form: "EMAX" }, values).model),
    );
    expectSame(ours!, plain!, 12);
  });

  it("names the response in MFL, and its parameters for @PD", () => {
    const { model } = addPdModel(withResponses(styles.mat), { link: "production", form: "EMAX" }, values);
    const varied = removeIiv(addPdIiv(model), ["MET", "E_MAX"]);
    expect(featuresInMfl(varied)).toBe("ABSORPTION(FO);ELIMINATION(FO);INDIRECTEFFECT(EMAX,PRODUCTION)");
    const { PK, PD, PD_IIV } = symbolsOf(varied).parameters;
    expect({ PK, PD, PD_IIV }).toEqual({
      PK: ["CL", "MAT", "VC"],
      PD: ["B", "EC_50", "E_MAX", "MET"],
      PD_IIV: ["B", "EC_50"],
    });
  });
});

it("refuses to add the steady states of a response", () => {
  const pk = saturableModel(["1,0,200,1,24,0,0,1", "1,0,100,2,12,0,0,1"]);
  expect(() => addPdModel(pk, { link: "production", form: "EMAX" })).toThrow(/SS = 2 \(.*line 3\)/);
});

describe("the eta of E_MAX", () => {
  const pk = withResponses(styles.mat);
  const withEffect = (E_MAX: number): Model =>
    addPdModel(pk, { link: "direct", form: "EMAX" }, { E_MAX }).model;
  const at = (model: Model, eta: number): number =>
    probe(model, { etas: new Map([["ETA_E_MAX", eta]]) })(symbol("E_MAX"));

  it("keeps an inhibition between none and all", () => {
    const varied = addPdIiv(withEffect(-0.9));
    for (const eta of [-8, 0, 0.3, 8]) expect(at(varied, eta)).toBeCloseTo(-1 / (1 + Math.exp(-eta) / 9), 12);
    expect(varied.thetas.find(({ name }) => name === "POP_E_MAX")).toMatchObject({ lower: -1, upper: 0 });
  });

  it("keeps a stimulation positive", () => {
    const varied = addPdIiv(withEffect(2));
    expect(at(varied, -8)).toBeCloseTo(2 * Math.exp(-8), 12);
    expect(varied.thetas.find(({ name }) => name === "POP_E_MAX")?.lower).toBe(0);
  });

  it("leaves no trace when it is removed", () => {
    const model = withEffect(-0.9);
    const varied = addPdIiv(model);
    expect(removeIiv(varied, randomVariables(varied.omega).slice(3)).pk).toEqual(model.pk);
  });
});
