import { findColumn } from "../data/dataset.ts";
import { add, amount, divide, type Expression, multiply, number, symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { expressionReferences } from "../model/traverse.ts";
import { dependencies, perModel } from "./dataflow.ts";
import { outputView } from "./dependent-variables.ts";
import { eliminationParts, splitRate } from "./elimination-terms.ts";
import { expand } from "./equation-terms.ts";
import { lowestConcentration, toConcentration, typicalConcentration } from "./observation-scale.ts";
import { probe, saturatingAmount, traceAmount, typicalValue } from "./probe.ts";
import { centralVolume, eliminationRate, halfSaturationParameter } from "./roles.ts";
import { observedCompartments, structureOf } from "./structure.ts";
import { onObservations } from "./typical-data.ts";

export type Elimination = "FO" | "ZO" | "MM" | "MIX-FO-MM";

/** Of the drug's observations, in the unit of DV. */
export const concentrationRange: (model: Model) => Record<"lowest" | "typical" | "highest", number> =
  perModel((model) => {
    const drug = outputView(model);
    const typical = typicalConcentration(drug);
    const observed = onObservations(drug, findColumn(drug.dataset, "DV"));
    const highest = toConcentration(
      drug,
      observed.reduce((most, value) => Math.max(most, value), -Infinity),
    );
    return { lowest: lowestConcentration(drug), typical, highest: Math.max(highest, typical) };
  });

/** What an amount of 1 in the central compartment reads as, in the typical individual. */
const concentrationPerAmount: (model: Model) => number = perModel((model) => {
  const { system, central } = structureOf(model);
  const drug = outputView(model);
  // Amounts so large that a baseline is lost in them.
  const predicted = toConcentration(drug, probe(drug, { amount: 1e14 })(symbol("Y"))) / 1e14;
  if (observedCompartments(drug, system).size === 1 && predicted > 0 && predicted < Infinity)
    return predicted;
  const volume = centralVolume(model);
  return 1 / typicalValue(model, central.scale ?? (volume ? symbol(volume) : number(1)));
});

/** The central concentration in the unit of DV, so that KM has that unit too. */
export function centralConcentration(model: Model): Expression {
  const volume = centralVolume(model);
  const held = amount(structureOf(model).central.name);
  const size = volume ? typicalValue(model, symbol(volume)) : 1;
  const unit = Number((concentrationPerAmount(model) * size).toPrecision(6));
  const scaled = unit === 1 ? held : multiply(number(unit), held);
  return volume ? divide(scaled, symbol(volume)) : scaled;
}

/** KM in the unit of DV, however the rate is written: at saturation, rate = trace rate·KM/C. */
export function halfSaturation(model: Model, saturable: Expression): number {
  const [low, high] = [traceAmount, saturatingAmount].map((held) =>
    probe(model, { amount: held })(saturable),
  );
  return ((high ?? 0) / (low ?? 1)) * saturatingAmount * concentrationPerAmount(model);
}

/**
 * The first-order constant that stands for a rate where the data lie. It is the rate of a trace while KM is
 * above the typical concentration, and falls to twice the rate at that concentration as KM goes below it.
 */
export function workingRate(model: Model, rate: Expression): number {
  const held = concentrationRange(model).typical / concentrationPerAmount(model);
  return Math.min(probe(model, { amount: traceAmount })(rate), 2 * probe(model, { amount: held })(rate));
}

export function workingElimination(model: Model): number {
  const { linear, saturable } = eliminationParts(model);
  if (saturable.length === 0) return typicalValue(model, eliminationRate(model));
  return linear.reduce(
    (total, rate) => total + typicalValue(model, rate),
    workingRate(model, saturable.reduce(add)),
  );
}

/** Zero order is Michaelis-Menten with KM fixed below every observation. */
export function eliminationKind(model: Model): Elimination {
  const rate = eliminationRate(model);
  if (!dependencies(model, rate).amount.has(structureOf(model).central.name)) return "FO";
  const left = probe(model, { amount: saturatingAmount })(rate) / probe(model, { amount: traceAmount })(rate);
  if (left > 1e-9) return "MIX-FO-MM";
  const parameter = halfSaturationParameter(model);
  const own = parameter ? dependencies(model, symbol(parameter)).theta : looseThetas(model, rate);
  const isFixed = model.thetas.every(({ name, fixed }) => fixed || !own.has(name));
  return isFixed && halfSaturation(model, rate) < concentrationRange(model).lowest ? "ZO" : "MM";
}

/** The thetas that stand beside the amount in a rate's denominator, as in `THETA(4) + C`, with no name for KM. */
export function looseThetas(model: Model, rate: Expression): Set<string> {
  const saturating = expand(splitRate(model, rate).saturable ?? number(0))
    .flatMap(({ below }) => below)
    .filter((factor) => dependencies(model, factor).amount.size > 0);
  return new Set(
    saturating.flatMap(expressionReferences).flatMap(({ kind, name }) => (kind === "theta" ? name : [])),
  );
}
