import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { symbol } from "../../src/model/expression.ts";
import type { Fit } from "../../src/model/fit-result.ts";
import type { Model } from "../../src/model/model.ts";
import { type Estimates, triangleIndex } from "../../src/model/parameters.ts";
import { individualEtas, joinEtas, setBlocks, splitEtas } from "../../src/modeling/covariance-blocks.ts";
import { iivBlocks, iivEtas } from "../../src/modeling/etas.ts";
import { addIiv, addPkIiv, removeIiv } from "../../src/modeling/iiv.ts";
import { individualParameters, parametersWithIiv } from "../../src/modeling/individual-parameters.ts";
import { inheritEstimates } from "../../src/modeling/inherit.ts";
import { probe } from "../../src/modeling/probe.ts";
import { build, initials, ofv, parameterCount, styles } from "./styles.ts";

const { mat } = styles;
const [cl, vc, ka] = iivEtas(mat).map(({ eta }) => eta) as [string, string, string];

function leastEigenvalue(model: Model): number {
  const { variables, elements } = model.omega[0]!;
  const rows = variables.map((_, row) =>
    variables.map((_, column) => elements[triangleIndex(row, column)]!.init),
  );
  return Math.min(...new EigenvalueDecomposition(new Matrix(rows)).realEigenvalues);
}

describe("adding and removing etas", () => {
  it.each(Object.entries(styles))("keeps the parameters of %s, and restores the fit", (_, model) => {
    const last = iivEtas(model).at(-1)!;
    const without = removeIiv(model, [last.eta]);
    expect(individualParameters(without)).toEqual(individualParameters(model));
    expect(parameterCount(without)).toBe(parameterCount(model) - 1);
    const init = last.parameter === "K12" ? 0.2 : 0.3;
    expect(ofv(addIiv(without, last.parameter, { init }))).toBeCloseTo(ofv(model), 4);
  });

  it.each([
    ["exp", 0.7 * Math.exp(0.5)],
    ["add", 1.2],
    ["prop", 1.05],
    ["log", 0.7 / (1 + Math.exp(-0.5))],
    ["re_log", 1 / (1 + (0.3 / 0.7) * Math.exp(-0.5))],
  ] as const)("has the form %s", (form, value) => {
    const model = addIiv(styles.infusedAndOral, "F1", { form });
    expect(probe(model, { etas: new Map([["ETA_F1", 0.5]]) })(symbol("F1"))).toBeCloseTo(value, 12);
  });

  it("does not compound an eta on a parameter that is set once for each individual", () => {
    const model = build({
      pk: "IF (NEWIND.NE.2) CL = THETA(1) | V = THETA(2)*EXP(ETA(1)) | KA = THETA(3)*EXP(ETA(2)) | S2 = V",
      omega: "0.2 0.3",
    });
    expect(ofv(addIiv(model, "CL", { init: 0.1 }))).toBeCloseTo(ofv(build()), 4);
  });

  it("frees the shape theta of a transformed eta", () => {
    const model = build({
      pk: `PHI = EXP(ETA(1)) | BOX = (PHI**THETA(4) - 1)/THETA(4) | CL = THETA(1)*EXP(BOX)
        V = THETA(2)*EXP(ETA(2)) | KA = THETA(3)*EXP(ETA(3))`,
      thetas: "10 50 1 0.3",
    });
    expect(removeIiv(model, ["CL"]).thetas).toHaveLength(3);
  });

  it("fills in only the parameters without one", () => {
    const model = addPkIiv(styles.lagAndOccasions, { init: 0.01 });
    expect(parametersWithIiv(model)).toEqual(["ALAG1", "CL", "KA", "V"]);
    expect(initials(model).IIV_ALAG1).toBe(0.01);
    expect(addIiv(model, "CL")).toBe(model);
  });

  it("names the parameters when given another", () => {
    expect(() => addIiv(mat, "Q")).toThrow("CL, MAT, VC");
    expect(() => removeIiv(mat, ["Q"])).toThrow("CL, VC, MAT");
  });
});

describe("blocks", () => {
  it("start at a correlation of 0.1, or that of the individuals' etas", () => {
    expect(initials(joinEtas(mat, [vc, cl])).IIV_CL_IIV_VC).toBeCloseTo(0.1 * Math.sqrt(0.02), 9);
    const joined = joinEtas(mat, [cl, vc], { [cl]: [-1, 0, 1], [vc]: [0, -1, 1] });
    expect(initials(joined).IIV_CL_IIV_VC).toBeCloseTo(0.5 * Math.sqrt(0.02), 9);
  });

  it("keep covariances, and stay positive definite", () => {
    const pair = joinEtas(mat, [cl, vc], { [cl]: [1, 2, 3], [vc]: [1, 2, 3.5] });
    expect(initials(joinEtas(pair, [cl, vc, ka])).IIV_CL_IIV_VC).toBe(initials(pair).IIV_CL_IIV_VC);
    const clashing = { [cl]: [1, 2, 3], [vc]: [3, 2, 1], [ka]: [1, 2, 3] };
    expect(leastEigenvalue(joinEtas(pair, [cl, vc, ka], clashing))).toBeGreaterThan(0);
  });

  it("follow a partition", () => {
    const model = setBlocks(joinEtas(mat, [cl, vc]), [[vc], [cl, ka]]);
    expect(iivBlocks(model)).toEqual([[cl, ka], [vc]]);
    expect(ofv(splitEtas(model, [ka]))).toBeCloseTo(ofv(mat), 6);
  });

  it("refuse a fixed variance", () => {
    expect(() => joinEtas(build({ omega: "0.1 0.2 0.3 FIX" }), ["V", "KA"])).toThrow("KA is fixed");
  });

  it("take no individual etas from FO", () => {
    const fit = estimate(mat, { evaluate: true });
    expect(individualEtas(mat, fit)?.[vc]).toEqual((fit as Fit).individuals.map(({ etas }) => etas[1]));
    const estimation = [{ method: "FO", interaction: false, otherOptions: [] }] as const;
    expect(individualEtas({ ...mat, estimation }, fit)).toBeUndefined();
  });
});

describe("inherited estimates", () => {
  const block = joinEtas(mat, [cl, vc, ka]);
  const fit = (estimates: Estimates, rest: Partial<Fit> = {}): Fit => ({
    ...(estimate(mat, { evaluate: true }) as Fit),
    termination: "converged",
    estimates,
    ...rest,
  });

  it("come only from a fit near a minimum", () => {
    const from = (rest: Partial<Fit>) => initials(inheritEstimates(mat, fit({ POP_CL: 12 }, rest))).POP_CL;
    expect(from({})).toBe(12);
    expect(from({ termination: "rounding-errors", significantDigits: 2 })).toBe(12);
    expect(from({ termination: "rounding-errors", significantDigits: null })).toBe(10);
    expect(from({ termination: "max-evaluations" })).toBe(10);
  });

  it("lift a vanished omega but not a small sigma, and ease a perfect correlation", () => {
    const sigma = mat.sigma[0]!.elements[0]!.name;
    const model = inheritEstimates(
      block,
      fit({ IIV_MAT: 1e-8, IIV_CL_IIV_MAT: 0, IIV_VC_IIV_MAT: 0, IIV_CL_IIV_VC: -0.1414, [sigma]: 1e-8 }),
    );
    expect(initials(model)).toMatchObject({ IIV_MAT: 0.01, [sigma]: 1e-8 });
    expect(initials(model).IIV_CL_IIV_VC).toBeCloseTo(-0.9 * Math.sqrt(0.02), 9);
    expect(parameterCount(model)).toBe(parameterCount(block));
  });

  it("are positive definite", () => {
    const singular = {
      IIV_CL: 1,
      IIV_VC: 1,
      IIV_MAT: 1,
      IIV_CL_IIV_VC: -0.5,
      IIV_CL_IIV_MAT: -0.5,
      IIV_VC_IIV_MAT: -0.5,
    };
    expect(leastEigenvalue(inheritEstimates(block, fit(singular)))).toBeGreaterThan(1e-4);
  });

  it.each([
    ["(0,0.5,1)", 0.999, 0.95],
    ["(-1,0.5)", -1, -0.95],
    ["0.5", 0, 0.01],
    ["(0.96,0.98,1)", 1, 0.999],
    ["(2,4)", 2, 2.1],
    ["(-9,-4,-2)", -2, -2.1],
  ])("move a theta %s estimated at %d to %d", (record, value, expected) => {
    const model = build({ thetas: `${record} 50 1` });
    const { thetas } = inheritEstimates(model, fit({ [model.thetas[0]!.name]: value }));
    expect(thetas[0]!.init).toBeCloseTo(expected, 12);
  });
});
