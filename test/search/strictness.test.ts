import { describe, expect, it } from "vitest";
import { InputError } from "../../src/data/input-error.ts";
import type { Fit } from "../../src/model/fit-result.ts";
import type { ParameterSet } from "../../src/model/parameters.ts";
import { defaultStrictness, parseStrictness } from "../../src/search/strictness.ts";

const model: ParameterSet = {
  thetas: [
    { name: "CL", init: 1, lower: 0, upper: 100, fixed: false },
    { name: "SLOPE", init: 1, fixed: false },
    { name: "F", init: 0, lower: 0, fixed: true },
  ],
  omega: [{ variables: ["ETA"], elements: [{ name: "IIV", init: 0.1 }], fixed: false, repeats: [] }],
  sigma: [{ variables: ["EPS"], elements: [{ name: "RUV", init: 1 }], fixed: true, repeats: [] }],
};

const estimates = { CL: 10, SLOPE: -2, F: 0, IIV: 0.1, RUV: 1 };
const good: Fit = {
  status: "fitted",
  ofv: 1,
  termination: "converged",
  significantDigits: 3.5,
  estimates,
  gradient: { CL: 1e-5, SLOPE: -1e-6, IIV: 1e-4 },
  individuals: [],
  observations: 10,
  uncertainty: {
    names: ["CL", "SLOPE", "IIV"],
    covariance: [],
    standardErrors: { CL: 1, SLOPE: 0.5, IIV: 0.05 },
    eigenvalues: [],
    conditionNumber: 40,
  },
  warnings: [],
  iterations: 1,
  evaluations: 1,
  seconds: 0,
};

describe("strictness", () => {
  it.each<[string, Partial<Fit>, boolean]>([
    [defaultStrictness, {}, true],
    [defaultStrictness, { termination: "rounding-errors" }, true],
    [defaultStrictness, { termination: "rounding-errors", significantDigits: null }, false],
    [defaultStrictness, { termination: "max-evaluations" }, false],
    [defaultStrictness, { termination: "evaluated" }, false],
    ["", { termination: "max-evaluations" }, true],
    ["MAXEVALS_EXCEEDED", { termination: "max-evaluations" }, true],
    ["minimization_successful or rounding_errors and maxevals_exceeded", {}, true],
    ["not minimization_successful or sigdigs > 3", {}, true],
    ["NOT sigdigs > 4 AND not not minimization_successful", {}, true],
    ["3 < sigdigs <= 3.5", {}, true],
    ["3 < sigdigs < 3.5", {}, false],
    ["rse < 0.4", {}, false],
    ["rse <= .5", {}, true],
    ["0.09 < rse_theta < 0.26", {}, true],
    ["rse_omega == 0.5", {}, true],
    ["rse != 0.5", {}, true],
    ["rse_omega != 0.5", {}, false],
    ["rse_sigma < 0", {}, true],
    ["rse != 1", { uncertainty: null }, false],
    ["condition_number < 1e3", {}, true],
    ["condition_number < 1000", { uncertainty: null }, false],
    ["final_zero_gradient", {}, false],
    [
      "final_zero_gradient_omega and not final_zero_gradient_theta",
      { gradient: { CL: 1, SLOPE: 1, IIV: 0 } },
      true,
    ],
    ["final_zero_gradient_theta and not final_zero_gradient_sigma", { gradient: {} }, true],
    ["estimate_near_boundary", {}, false],
    ["estimate_near_boundary_theta", { estimates: { ...estimates, CL: 99.6 } }, true],
    ["estimate_near_boundary_theta", { estimates: { ...estimates, CL: 99.4, SLOPE: 0 } }, false],
    ["estimate_near_boundary_omega", { estimates: { ...estimates, IIV: 0.0009 } }, true],
    ["estimate_near_boundary_sigma", { estimates: { ...estimates, IIV: 0.0009 } }, false],
  ])("%j on a fit with %j is %s", (text, change, passes) => {
    expect(parseStrictness(text).failure(model, { ...good, ...change }) === undefined).toBe(passes);
  });

  it("never passes a failed fit", () => {
    expect(parseStrictness("").failure(model, { status: "failed", reason: "", seconds: 0 })).toBeDefined();
  });

  it("names the facts that failed, and no others", () => {
    expect(parseStrictness("minimization_successful and rse < 0.4").failure(model, good)).toBe(
      "rse is 0.1 to 0.5",
    );
  });

  it("tells whether it needs standard errors", () => {
    const needs = (text: string) => parseStrictness(text).needsStandardErrors;
    expect([defaultStrictness, "1 > rse_theta", "not condition_number > 9"].map(needs)).toEqual([
      false,
      true,
      true,
    ]);
  });

  it.each([
    ["minimisation_successful", /Did you mean minimization_successful/],
    ["sigdigs", /Expected a comparison/],
    ["sigdigs = 3", /column 9: Expected a comparison/],
    ["sigdigs > -1", /Expected a criterion or a number/],
    ["1 < rounding_errors", /true or false/],
    ["rounding_errors && sigdigs > 1", /Expected "and", "or" or the end/],
    ["(rounding_errors", /Expected "\)"/],
    ["(".repeat(5000), /nested/],
  ])("refuses a malformed expression (%#)", (text, message) => {
    expect(() => parseStrictness(text)).toThrow(InputError);
    expect(() => parseStrictness(text)).toThrow(message);
  });
});
