import type { Model } from "../../model/model.ts";
import { randomVariables } from "../../model/parameters.ts";
import { apply } from "../dense.ts";
import { explainFailure } from "../estimation/explain-failure.ts";
import { createRandom } from "../random.ts";
import { Chain } from "./chain.ts";
import { ImportanceSampling } from "./importance-sampling.ts";
import { Problem } from "./problem.ts";

const burnIn = 20;
/** Sweeps between two draws, after which they are all but independent. */
const thinning = 5;

/**
 * Draws etas from each individual's conditional distribution at the model's initial estimates: by individual in
 * the dataset's order, then by draw, then by eta in the model's order. A string says why there are none.
 */
export function drawConditionalEtas(
  model: Model,
  { count, seed }: { readonly count: number; readonly seed: number },
): number[][][] | string {
  if (model.mixture) return "etas cannot be drawn for a model with $MIX";
  const step = model.estimation.at(-1) ?? { interaction: true, otherOptions: [] };
  const problem = new Problem(model, { ...step, method: "IMP", seed });
  const { objective, density, etaCount: n } = problem;
  const point = objective.evaluate(problem.coordinates.start);
  if (point.ofv === Infinity) return explainFailure(model, objective, point);
  const places = randomVariables(model.omega).map((name) => problem.coordinates.etas.indexOf(name));
  const sampling = new ImportanceSampling(problem, 0);
  const etas = new Float64Array(n);
  const named = (u: Float64Array): number[] => {
    apply(point.factor, u, etas, n);
    return places.map((place) => etas[place] || 0);
  };
  return objective.individuals.map(({ dv }, i) => {
    const random = createRandom(seed, "conditional draws", i);
    if (dv.length === 0) return Array.from({ length: count }, () => named(etas.map(random.normal)));
    const chain = new Chain(density, sampling.proposal(point, i), random);
    return Array.from({ length: count }, (_, draw) => {
      for (let sweep = draw === 0 ? -burnIn : 0; sweep < thinning; sweep++) chain.sweep();
      return named(chain.u);
    });
  });
}
