import { describe, expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { Coordinates } from "../../src/engine/estimation/coordinates.ts";
import { minimise } from "../../src/engine/estimation/minimise.ts";
import { smallStudy } from "../support/small-study.ts";

/** Two individuals and one parameter. The first's term is (x − target)², and the second's is given with its slope. */
function objectiveOf(start: number, target: number, second: (x: number) => [value: number, slope: number]) {
  const thetas = [{ name: "T", init: start, fixed: false }];
  const objective = {
    coordinates: new Coordinates({ thetas, omega: [], sigma: [] }, []),
    evaluations: 0,
    evaluate(x: Float64Array) {
      objective.evaluations++;
      const ofvs = Float64Array.of((x[0] - target) ** 2, second(x[0])[0]);
      return { x, ofvs, ofv: ofvs[0] + ofvs[1] };
    },
    differentiate(point) {
      objective.evaluations++;
      const scores = Float64Array.of(2 * (point.x[0] - target), second(point.x[0])[1]);
      return {
        point,
        gradient: Float64Array.of(scores[0] + scores[1]),
        scores,
        stiffness: Float64Array.of(2),
      };
    },
    expectedHessian: () => Float64Array.of(2),
  };
  return objective;
}

function run(objective, limits = {}) {
  const start = objective.evaluate(objective.coordinates.start);
  const minimum = minimise(objective, start, { evaluations: 2000, tolerance: 1e-4, ...limits });
  return { ...minimum, evaluations: objective.evaluations };
}

describe("a search that meets a jump", () => {
  const limits = { patience: 4, noise: 1e-5 };
  const step = (x: number): [number, number] => [x > 0 ? 0.3 : 0, 0];

  it("stops creeping along it, says so, and names the individual", () => {
    const [patient, brief] = [{}, limits].map((own) => run(objectiveOf(-0.04, 0.05, step), own));
    expect(brief).toMatchObject({ termination: "rounding-errors", blocker: 1 });
    expect(brief.evaluations).toBeLessThan(patient.evaluations / 2);
    expect(brief.point.ofv - patient.point.ofv).toBeLessThan(0.01);
  });

  it("leaves the edge where a mode vanishes, though the slope there points over it", () => {
    const fold = (x: number): [number, number] =>
      x >= 0
        ? [3, 0]
        : [0.2 * Math.tanh(Math.sqrt(-x)), -0.1 / (Math.sqrt(-x) * Math.cosh(Math.sqrt(-x)) ** 2)];
    const { termination, point } = run(objectiveOf(-1e-12, -4, fold), limits);
    expect(termination).toBe("converged");
    expect(point.x[0]).toBeCloseTo(-4, 1);
  });
});

describe("a search under the numerical solver", () => {
  it("converges to the closed form's minimum and standard errors", () => {
    const solved = smallStudy((text) =>
      text
        .replace("ADVAN2 TRANS2", "ADVAN13 TOL=6\n$MODEL COMP=(DEPOT,DEFDOSE) COMP=(CENTRAL,DEFOBS)")
        // The term in T is too small to matter, and keeps the equations from being read as linear flows.
        .replace("$ERROR", "$DES\nDADT(1) = -KA*A(1)\nDADT(2) = KA*A(1) - (CL/V + 1E-12*T)*A(2)\n$ERROR"),
    );
    const [closed, fit] = [smallStudy(), solved].map((model) => estimate(model, { uncertainty: true }));
    expect(fit.termination).toBe("converged");
    expect(fit.evaluations).toBeLessThanOrEqual(closed.evaluations + 4);
    expect(fit.ofv).toBeCloseTo(closed.ofv, 2);
    for (const [name, error] of Object.entries<number>(closed.uncertainty.standardErrors)) {
      expect(Math.abs(fit.estimates[name] - closed.estimates[name])).toBeLessThan(0.03 * error);
      expect(fit.uncertainty.standardErrors[name] / error).toBeCloseTo(1, 1);
    }
  });
});
