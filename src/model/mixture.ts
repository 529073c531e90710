import { setColumn } from "../data/dataset.ts";
import { number } from "./expression.ts";
import type { Fit, SubpopulationFit } from "./fit-result.ts";
import { eventsOf, type Model } from "./model.ts";
import { type Rewrite, rewriteStatements, rewriteSystem } from "./traverse.ts";

const membershipSymbols: readonly string[] = ["MIXNUM", "MIXEST"];

/** The model as it is for the members of one subpopulation, counted from 1. */
export function subpopulationModel({ mixture: _, ...model }: Model, subpopulation: number): Model {
  const rewrite: Rewrite = (node) =>
    node.kind === "symbol" && membershipSymbols.includes(node.name) ? number(subpopulation) : node;
  return {
    ...model,
    pk: rewriteStatements(model.pk, rewrite),
    system: model.system && rewriteSystem(model.system, rewrite),
    error: rewriteStatements(model.error, rewrite),
  };
}

/** The model with each individual's subpopulation taken as known: MIXNUM and MIXEST become columns. */
export function withSubpopulations(
  { mixture: _, ...model }: Model,
  subpopulations: readonly number[],
): Model {
  const values = new Float64Array(model.dataset.length);
  for (const [i, { start, end }] of eventsOf(model).individuals.entries())
    values.fill(subpopulations[i] ?? 1, start, end);
  const dataset = membershipSymbols.reduce(
    (data, name) => setColumn(data, name, values.slice()),
    model.dataset,
  );
  return { ...model, dataset };
}

/** Counted from 1; the first of those that tie. */
export function likeliestSubpopulation(members: readonly SubpopulationFit[] = []): number {
  const probabilities = members.map(({ probability }) => probability);
  return Math.max(0, probabilities.indexOf(Math.max(...probabilities))) + 1;
}

/** What tables, residuals and shrinkage are computed from. A model without a mixture stays as it is. */
export function withLikeliestSubpopulations(model: Model, { individuals }: Pick<Fit, "individuals">): Model {
  if (!model.mixture) return model;
  return withSubpopulations(
    model,
    individuals.map(({ subpopulations }) => likeliestSubpopulation(subpopulations)),
  );
}
