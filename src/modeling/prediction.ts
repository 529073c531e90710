import { add, type Expression, number } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import {
  type Definition,
  type Dependencies,
  dataflow,
  dependencies,
  liveCode,
  merge,
  perModel,
  systemInputs,
  timeDefinitions,
  trace,
} from "./dataflow.ts";
import { censoredLikelihoods } from "./likelihood-code.ts";
import { substitute } from "./substitute.ts";

/** Y without its residual error, and without the probability that stands for it on censored records. */
export interface Prediction {
  /** Valid where Y is last assigned. With several outputs it is their sum, good only for its dependencies. */
  readonly expression: Expression;
  /** False when records differ in what they predict, as with a drug and its metabolite. */
  readonly single: boolean;
  /** Of the expression alone. */
  readonly direct: Dependencies;
  /** Of the expression, the system and the shares of a mixture. */
  readonly all: Dependencies;
}

export const predictionOf: (model: Model) => Prediction = perModel((model) => {
  const { final, mixture } = dataflow(model);
  const inlined = new Set<Definition>();
  let single = true;

  const isNoisy = (sources: readonly Definition[]): boolean =>
    dependencies(model, ...sources).epsilon.size > 0;
  function withoutNoise(sources: readonly Definition[], path: readonly Definition[]): Expression {
    const values = sources
      .filter((source) => !path.includes(source))
      .map((source) => {
        inlined.add(source);
        return substitute(source.assignment.value, (leaf) => {
          if (leaf.kind === "epsilon") return number(0);
          const inner = leaf.kind === "symbol" ? source.sources.get(leaf.name) : undefined;
          return inner && isNoisy(inner) ? withoutNoise(inner, [...path, source]) : undefined;
        });
      });
    const distinct = [...new Map(values.map((value) => [JSON.stringify(value), value])).values()];
    if (distinct.length > 1) single = false;
    return distinct.length > 0 ? distinct.reduce(add) : number(0);
  }

  const outputs = (final.get("Y") ?? []).filter((output) => !censoredLikelihoods(model).includes(output));
  const expression = withoutNoise(outputs, []);
  const direct = trace([expression], merge([...inlined].map(({ sources }) => sources)));
  const all = trace([...direct.definitions, ...systemInputs(model.system), ...timeDefinitions(model)], final);
  for (const definition of mixture) all.definitions.add(definition);
  for (const name of trace(mixture, final).theta) all.theta.add(name);
  for (const kind of ["theta", "eta", "columns"] as const)
    for (const name of direct[kind]) all[kind].add(name);
  return { expression, single, direct, all };
});

/** The thetas, etas or variables that shape the residual error and nothing else. */
export function residualOnly(model: Model, kind: "theta" | "eta" | "variables"): string[] {
  const structural = predictionOf(model).all[kind];
  return [...liveCode(model)[kind]].filter(
    (name) => !structural.has(name) && !(kind === "variables" && name === "Y"),
  );
}
