import { InputError } from "../data/input-error.ts";
import { symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { expressionReferences } from "../model/traverse.ts";
import { dataflow, dependencies, perModel } from "./dataflow.ts";
import { individualParameters } from "./individual-parameters.ts";
import { predictionOf } from "./prediction.ts";
import { hasPrior } from "./priors.ts";

export interface IivEta {
  readonly eta: string;
  /** The name to show: the individual parameter that the eta acts on. No two etas have the same. */
  readonly parameter: string;
  /** Its variance is fixed or has a prior, so a search leaves it alone. */
  readonly fixed: boolean;
}

/** The etas that vary the prediction between individuals, in the model's order. */
export const iivEtas: (model: Model) => readonly IivEta[] = perModel((model) => {
  const structural = predictionOf(model).all.eta;
  const shown = new Set<string>();
  return model.omega
    .filter(({ repeats }) => repeats.length === 0)
    .flatMap(({ variables, fixed }) =>
      variables
        .filter((eta) => structural.has(eta))
        .map((eta) => ({ eta, fixed: fixed || hasPrior(model, eta) })),
    )
    .map(({ eta, fixed }) => {
      const parameter = ownersOf(model, eta).find((name) => !shown.has(name)) ?? eta;
      shown.add(parameter);
      return { eta, parameter, fixed };
    });
});

/** A random effect that is drawn anew on each occasion. */
export interface IovEffect {
  /** One for each occasion. */
  readonly etas: readonly string[];
  /** The name to show, as for an IIV eta. No two effects have the same. */
  readonly parameter: string;
  readonly fixed: boolean;
}

/** The effects that vary the prediction between occasions, grouped as they are correlated. */
export const iovBlocks: (model: Model) => readonly (readonly IovEffect[])[] = perModel((model) => {
  const structural = predictionOf(model).all.eta;
  const shown = new Set<string>();
  return model.omega
    .filter(({ repeats }) => repeats.length > 0)
    .map(({ variables, repeats, fixed }) =>
      variables.flatMap((first, index) => {
        const etas = [first, ...repeats.flatMap((repeat) => repeat[index] ?? [])];
        const used = etas.find((eta) => structural.has(eta));
        if (used === undefined) return [];
        const parameter = ownersOf(model, used).find((name) => !shown.has(name)) ?? first;
        shown.add(parameter);
        return { etas, parameter, fixed: fixed || hasPrior(model, first) };
      }),
    )
    .filter(({ length }) => length > 0);
});

export function iovEffects(model: Model): IovEffect[] {
  return iovBlocks(model).flat();
}

/** The variables that an eta could be named after, the best first. */
function ownersOf(model: Model, eta: string): string[] {
  const parameters = individualParameters(model)
    .map((name) => ({ name, needs: dependencies(model, symbol(name)) }))
    .filter(({ needs }) => needs.eta.has(eta));
  const innermost = parameters
    .filter(
      ({ name, needs }) =>
        !parameters.some((other) => other.name !== name && needs.variables.has(other.name)),
    )
    .sort((a, b) => a.needs.eta.size - b.needs.eta.size);
  if (innermost.length > 0) return innermost.map(({ name }) => name);
  const structural = predictionOf(model).all.variables;
  return dataflow(model)
    .definitions.map(({ assignment }) => assignment)
    .filter(({ value }) =>
      expressionReferences(value).some(({ kind, name }) => kind === "eta" && name === eta),
    )
    .map(({ target }) => target)
    .filter((target) => structural.has(target));
}

/** The IIV etas, grouped as they are correlated. */
export function iivBlocks(model: Model): string[][] {
  const etas = iivEtas(model).map(({ eta }) => eta);
  return model.omega
    .map(({ variables }) => variables.filter((eta) => etas.includes(eta)))
    .filter(({ length }) => length > 0);
}

/** Looks IIV etas up by their own names or their parameters', and gives them in the model's order. */
export function findIivEtas(model: Model, names: readonly string[]): IivEta[] {
  const etas = iivEtas(model);
  const found = names.map((name) => {
    const match = etas.find(({ eta }) => eta === name) ?? etas.find(({ parameter }) => parameter === name);
    if (match) return match;
    const known = etas.map(({ parameter }) => parameter).join(", ") || "no parameter";
    throw new InputError(`Model ${model.name} has no between-subject eta for ${name}.`, {
      remedy: `It has one for ${known}.`,
    });
  });
  return etas.filter((eta) => found.includes(eta));
}
