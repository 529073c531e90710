import type { IndividualFit } from "../../model/fit-result.ts";
import type { Model } from "../../model/model.ts";
import { listParameters, randomVariables } from "../../model/parameters.ts";
import type { EstimationStep } from "../../model/steps.ts";
import { apply } from "../dense.ts";
import { explainFailure } from "../estimation/explain-failure.ts";
import type { Point } from "../estimation/point.ts";
import { publish } from "../estimation/publish.ts";
import type { StepResult } from "../estimation/step-result.ts";
import { checkEmSteps } from "./check-steps.ts";
import { covarianceOf, type EStep, type Expectation, samplingError } from "./expectation.ts";
import { ImportanceSampling } from "./importance-sampling.ts";
import { type Ending, iterate, promiseOf } from "./iterate.ts";
import { Problem } from "./problem.ts";
import { saem } from "./saem.ts";
import { type Settings, settingsOf } from "./settings.ts";
import { standardErrors } from "./standard-errors.ts";
import { TwoStage } from "./two-stage.ts";

/** SAEM has converged when importance sampling finds the minimum no further below its OFV than this. */
const saemTolerance = 0.5;
/** More samples than this do not change a standard error by what anyone reads. */
const mostSamplesForErrors = 1000;

/** Runs one step of ITS, IMP or SAEM from the model's initial estimates. A string says why it failed. */
export function runEm(model: Model, step: EstimationStep): StepResult | string {
  checkEmSteps({ ...model, estimation: [step] });
  const settings = settingsOf(step);
  const problem = new Problem(model, step);
  const { objective, coordinates } = problem;
  const start = objective.evaluate(coordinates.start);
  if (start.ofv === Infinity) return `at the initial estimates, ${explainFailure(model, objective, start)}`;
  const eStepOf = (samples: number): EStep =>
    step.method === "ITS" ? new TwoStage(problem) : new ImportanceSampling(problem, samples);
  const eStep = eStepOf(settings.samples);

  const ending = settings.evaluates ? null : seek(problem, step, settings, eStep, start);
  if (typeof ending === "string") return ending;
  const published = ending && publish(model, objective, ending.expectation.point);
  const point = published ? objective.evaluate(published.point.x) : start;
  const expectation = eStep.evaluate(point);
  if (!Number.isFinite(expectation.ofv)) return whyUndefined(problem, expectation);
  const gradient = Array.from(ending?.expectation.gradient ?? [], (slope, c): [string, number] => [
    coordinates.estimated[c]!.name,
    Number.isFinite(slope) ? slope : 0,
  ]);
  return {
    ofv: expectation.ofv,
    termination: ending?.termination ?? "evaluated",
    significantDigits: null,
    estimates:
      published?.estimates ?? Object.fromEntries(listParameters(model).map(({ name, init }) => [name, init])),
    gradient: Object.fromEntries(gradient),
    individuals: individualFits(model, problem, expectation),
    warnings: warningsOf(problem, step, expectation, ending),
    iterations: ending?.iterations ?? 0,
    evaluations: objective.evaluations,
    covarianceStep: () => {
      const asked = model.covariance?.method ?? "SANDWICH";
      // As in NONMEM, ITS has S for its default.
      const method = step.method === "ITS" && asked === "SANDWICH" ? "SMAT" : asked;
      const smaller = eStepOf(Math.min(settings.samples, mostSamplesForErrors));
      return standardErrors(problem, smaller, smaller.differentiate(point), method);
    },
  };
}

function seek(
  problem: Problem,
  { method }: EstimationStep,
  settings: Settings,
  eStep: EStep,
  start: Point,
): Ending | string {
  const { iterations } = settings;
  if (method === "ITS")
    return iterate(problem, eStep, eStep.differentiate(start), { iterations, tolerance: 1e-6 });
  if (method === "IMP") {
    // Far from the solution, the fewest samples show the way as well as many.
    const few = new ImportanceSampling(problem, 0);
    const rough = iterate(problem, few, few.differentiate(start), {
      iterations: iterations - 1,
      tolerance: 0.5,
    });
    const ending = iterate(problem, eStep, eStep.differentiate(rough.expectation.point), {
      iterations: iterations - rough.iterations,
      tolerance: 1e-3,
    });
    return { ...ending, iterations: rough.iterations + ending.iterations };
  }
  const walked = saem(problem, start, settings);
  const point = problem.objective.evaluate(problem.coordinates.interior(walked.x));
  if (point.ofv === Infinity) return "the model is undefined at the mean of SAEM's iterations";
  const expectation = eStep.differentiate(point);
  const termination = promiseOf(problem, expectation) < saemTolerance ? "converged" : "max-evaluations";
  return { expectation, termination, iterations: walked.iterations };
}

function whyUndefined({ objective }: Problem, { conditionals }: Expectation): string {
  const [i] = [...conditionals].find(([, { ofv }]) => !Number.isFinite(ofv)) ?? [];
  return i === undefined
    ? "the prior is undefined at these estimates"
    : `the model is undefined at every sample of the etas of ID ${objective.individuals[i]!.id}`;
}

function individualFits(
  model: Model,
  problem: Problem,
  { point, conditionals }: Expectation,
): IndividualFit[] {
  const n = problem.etaCount;
  const places = randomVariables(model.omega).map((name) => problem.coordinates.etas.indexOf(name));
  return problem.objective.individuals.map(({ id }, i) => {
    const conditional = conditionals.get(i);
    const etas = new Float64Array(n);
    if (conditional) apply(point.factor, conditional.mean, etas, n);
    const covariance = covarianceOf(point.factor, conditional?.covariance);
    return {
      id,
      etas: places.map((place) => etas[place] || 0),
      covariance: places.flatMap((row, at) =>
        places
          .slice(0, at + 1)
          .map((column) => (row < 0 || column < 0 ? 0 : covariance[row * n + column]! || 0)),
      ),
      ofv: conditional?.ofv ?? 0,
    };
  });
}

function warningsOf(
  problem: Problem,
  { method }: EstimationStep,
  expectation: Expectation,
  ending: Ending | null,
): string[] {
  const warnings: string[] = [];
  const error = samplingError(expectation);
  if (error > 1) {
    const remedy =
      method === "IMP" ? "Raise ISAMPLE" : "Add a step with METHOD=IMP EONLY=1 and a large ISAMPLE";
    warnings.push(
      `The OFV has a sampling error of about ${error.toFixed(1)}. ${remedy} before comparing models by it.`,
    );
  }
  if (ending?.termination === "max-evaluations") {
    const distance = Math.sqrt(promiseOf(problem, ending.expectation)).toFixed(1);
    const limits = method === "SAEM" ? "NBURN or NITER" : "NITER";
    warnings.push(
      `${method} ran out of iterations about ${distance} standard errors from its solution. Raise ${limits}.`,
    );
  }
  return warnings;
}
