import type { FitResult } from "../model/fit-result.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { listParameters, randomVariables } from "../model/parameters.ts";
import { descend } from "./estimation/descend.ts";
import { explainFailure } from "./estimation/explain-failure.ts";
import { Objective } from "./estimation/objective.ts";
import type { FitSettings } from "./settings.ts";

export function estimate(model: Model, settings: FitSettings = {}): FitResult {
  const began = performance.now();
  const step = model.estimation.at(-1)!;
  const objective = new Objective(model, step);
  let point = objective.evaluate(objective.coordinates.start);
  if (point.ofv === Infinity)
    return { status: "failed", reason: explainFailure(model, objective, point), seconds: 0 };
  const minimum =
    settings.evaluate || step.maxEvaluations === 0
      ? null
      : descend(objective, point, { evaluations: 2000, tolerance: 2e-6 });
  point = minimum?.point ?? point;
  const { etas } = objective.likelihood.predictor.program;
  return {
    status: "fitted",
    ofv: point.ofv,
    termination: minimum?.termination ?? "evaluated",
    significantDigits: minimum ? Math.min(10, -Math.log10(minimum.distance)) : null,
    estimates: Object.fromEntries(
      listParameters(model).map(({ name }, index) => [name, point.parameters[index]!]),
    ),
    gradient: {},
    individuals: objective.individuals.map(({ id }, i) => {
      const values = objective.etas(point, i);
      return {
        id,
        ofv: point.ofvs[i]!,
        etas: randomVariables(model.omega).map((name) => values[etas.indexOf(name)] ?? 0),
      };
    }),
    observations: eventsOf(model).observationCount,
    uncertainty: null,
    warnings: [`${Math.round(objective.likelihood.passes / objective.individuals.length)} passes`],
    iterations: minimum?.iterations ?? 0,
    evaluations: objective.evaluations,
    seconds: (performance.now() - began) / 1000,
  };
}
