import type { Fit, FitResult } from "../model/fit-result.ts";
import { eventsOf, type Model } from "../model/model.ts";
import {
  type Estimates,
  listParameters,
  randomVariables,
  withInitialEstimates,
} from "../model/parameters.ts";
import type { EstimationStep } from "../model/steps.ts";
import { doseTieWarnings } from "./dose-ties.ts";
import { explainFailure } from "./estimation/explain-failure.ts";
import type { Minimum } from "./estimation/minimise.ts";
import { Objective } from "./estimation/objective.ts";
import type { Point } from "./estimation/point.ts";
import { publish } from "./estimation/publish.ts";
import { search } from "./estimation/search.ts";
import { covarianceStep } from "./estimation/uncertainty.ts";
import type { FitSettings } from "./settings.ts";

/** Where one start ended. `minimum` is null after an evaluation. */
interface Outcome {
  readonly objective: Objective;
  readonly estimates: Estimates;
  readonly point: Point;
  readonly minimum: Minimum | null;
}

/** Another start replaces the best so far only by more than the noise between two searches of one minimum. */
const sameMinimum = 1e-3;

/** Fits a model by its estimation steps. The same model and settings always give the same result. */
export function estimate(model: Model, settings: FitSettings = {}): FitResult {
  const began = performance.now();
  const seconds = (): number => (performance.now() - began) / 1000;
  const last = model.estimation.at(-1);
  if (!last) return { status: "failed", reason: "the model has no estimation step", seconds: 0 };
  const steps = settings.evaluate ? [{ ...last, maxEvaluations: 0 }] : model.estimation;

  let best = runSteps(model, steps);
  const searches = steps.some(({ maxEvaluations }) => maxEvaluations !== 0);
  for (const { estimates, above = -Infinity } of (searches && settings.restarts) || []) {
    if (typeof best !== "string" && best.point.ofv <= above) continue;
    const other = runSteps(withInitialEstimates(model, estimates), steps);
    if (typeof other !== "string" && (typeof best === "string" || isBetter(other, best))) best = other;
  }
  if (typeof best === "string") return { status: "failed", reason: best, seconds: seconds() };

  const fit = { ...describe(model, best), seconds: seconds() };
  if (!settings.uncertainty) return fit;
  const { uncertainty, warnings } = covarianceStep(model, last, best.objective, best.point);
  return { ...fit, uncertainty, warnings: [...fit.warnings, ...warnings] };
}

/** The outcome of the last step, or why there is none. */
function runSteps(
  model: Model,
  [step, ...later]: readonly EstimationStep[],
  before: Minimum | null = null,
): Outcome | string {
  const objective = new Objective(model, step!);
  const start = objective.evaluate(objective.coordinates.start);
  if (start.ofv === Infinity) return `at the initial estimates, ${explainFailure(model, objective, start)}`;
  const found = step!.maxEvaluations === 0 ? null : search(model, step!, objective, start);
  const initial = Object.fromEntries(listParameters(model).map(({ name, init }) => [name, init]));
  const { estimates, point } = found
    ? publish(model, objective, found.point)
    : { estimates: initial, point: start };
  // An evaluation after an estimation leaves the estimates, and so the verdict on them, as they were.
  const minimum = found ?? before;
  return later.length > 0
    ? runSteps(withInitialEstimates(model, estimates), later, minimum)
    : { objective, estimates, point, minimum };
}

function isBetter(other: Outcome, best: Outcome): boolean {
  const converged = ({ minimum }: Outcome): boolean => minimum?.termination === "converged";
  return (
    other.point.ofv < best.point.ofv + (converged(other) && !converged(best) ? sameMinimum : -sameMinimum)
  );
}

function describe(model: Model, { objective, estimates, point, minimum }: Outcome): Omit<Fit, "seconds"> {
  const places = randomVariables(model.omega).map((name) =>
    objective.likelihood.predictor.program.etas.indexOf(name),
  );
  const gradient = (minimum ? objective.coordinates.estimated : []).map(({ name }, c): [string, number] => {
    const slope = minimum!.gradient[c]!;
    return [name, Number.isFinite(slope) ? slope : 0];
  });
  const inert = gradient.filter(([, slope]) => slope === 0).map(([name]) => name);
  const digits = minimum && -Math.log10(Math.max(minimum.distance, 1e-10));
  return {
    status: "fitted",
    ofv: point.ofv,
    termination: minimum?.termination ?? "evaluated",
    significantDigits:
      digits === null || Number.isNaN(digits) ? null : Math.max(0, Math.round(digits * 10) / 10),
    estimates,
    gradient: Object.fromEntries(gradient),
    individuals: objective.individuals.map(({ id }, i) => {
      const etas = objective.etas(point, i);
      return { id, etas: places.map((place) => etas[place] || 0), ofv: point.ofvs[i]! };
    }),
    observations: eventsOf(model).observationCount,
    uncertainty: null,
    warnings: [
      ...doseTieWarnings(model),
      ...(inert.length > 0
        ? [`The objective does not depend on ${inert.join(", ")} at these estimates.`]
        : []),
    ],
    iterations: minimum?.iterations ?? 0,
    evaluations: objective.evaluations,
  };
}
