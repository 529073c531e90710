import type { Model } from "../../model/model.ts";
import type { EstimationStep } from "../../model/steps.ts";
import { MixtureObjective } from "./mixture-objective.ts";
import { PenalisedObjective } from "./penalised-objective.ts";
import type { PopulationObjective } from "./population.ts";
import { SinglePopulation } from "./single-population.ts";

/** The objective that a step minimises. */
export function populationObjective(model: Model, step: EstimationStep): PopulationObjective {
  const data = model.mixture ? new MixtureObjective(model, step) : new SinglePopulation(model, step);
  return model.prior && !step.ignoresPrior ? new PenalisedObjective(model, data) : data;
}
