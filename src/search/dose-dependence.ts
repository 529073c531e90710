import { findColumn } from "../data/dataset.ts";
import { symbol } from "../model/expression.ts";
import type { Fit } from "../model/fit-result.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { randomVariables } from "../model/parameters.ts";
import { probe } from "../modeling/probe.ts";
import { clearanceParameter } from "../modeling/roles.ts";

/** A t statistic that chance reaches less than once in a thousand studies of 15 individuals or more. */
const clearTrend = 4;
const fewestIndividuals = 15;
/** The customary lower limit of equivalence. */
const notableRatio = 0.8;

/**
 * The clearance at the highest dose over that at the lowest, by a regression of the individuals' log clearances,
 * less their covariates' share, on their log doses. Undefined unless it clearly and notably falls.
 */
export function fallingClearance(model: Model, fit: Fit): number | undefined {
  const [clearance, amounts] = [clearanceParameter(model), findColumn(model.dataset, "AMT")];
  if (!clearance || !amounts) return undefined;
  const names = randomVariables(model.omega);
  const parameters = new Map(Object.entries(fit.estimates));
  const points = eventsOf(model)
    .individuals.map(({ start, end }, index) => {
      const etas = new Map(names.map((name, at) => [name, fit.individuals[index]?.etas[at] ?? 0]));
      const dose = amounts.subarray(start, end).reduce((most, amount) => Math.max(most, amount), 0);
      return { x: Math.log(dose), y: Math.log(probe(model, { parameters, etas })(symbol(clearance))) };
    })
    .filter(({ x, y }) => Number.isFinite(x + y));
  if (points.length < fewestIndividuals) return undefined;

  const mean = (value: (point: { x: number; y: number }) => number): number =>
    points.reduce((sum, point) => sum + value(point), 0) / points.length;
  const [meanX, meanY] = [mean(({ x }) => x), mean(({ y }) => y)];
  const spread = mean(({ x }) => (x - meanX) ** 2);
  const slope = mean(({ x, y }) => (x - meanX) * (y - meanY)) / spread;
  const scatter = mean(({ x, y }) => (y - meanY - slope * (x - meanX)) ** 2);
  const statistic = slope / Math.sqrt(scatter / (spread * (points.length - 2)));
  const doses = points.map(({ x }) => x).sort((a, b) => a - b);
  const ratio = Math.exp(slope * ((doses.at(-1) ?? 0) - (doses[0] ?? 0)));
  return statistic < -clearTrend && ratio < notableRatio ? ratio : undefined;
}
