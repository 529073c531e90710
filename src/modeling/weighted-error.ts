import { findColumn } from "../data/dataset.ts";
import { InputError } from "../data/input-error.ts";
import { add, call, type Expression, epsilon, multiply, number, symbol, theta } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { listParameters, type MatrixElement, type RandomBlock } from "../model/parameters.ts";
import { assign } from "../model/statement.ts";
import { rewriteStatements } from "../model/traverse.ts";
import { keepingCensoring } from "./censoring.ts";
import { changeOutput, unhidden } from "./change-output.ts";
import { dataflow, liveCode } from "./dataflow.ts";
import { freeName, renameIfFree } from "./names.ts";
import { tidyValue } from "./new-parameter.ts";
import { residualOnly } from "./prediction.ts";
import { prune } from "./prune.ts";
import { elementAt, singleBlock } from "./random-blocks.ts";
import { checkReplaceable, spliceCode } from "./replace-error.ts";
import { noiseTerms, square } from "./residual-deviation.ts";

/** Estimates each epsilon's standard deviation as a theta, with the sigma fixed at 1. The fit stays the same. */
export function useThetasForError(model: Model): Model {
  return changeOutput(model, undefined, (view) => keepingCensoring(view, withThetas));
}

/** Y = f + W·ε, with one epsilon of variance 1 and all of the error's size in W. The fit stays the same. */
export function setWeightedError(model: Model): Model {
  return changeOutput(model, undefined, (view) =>
    keepingCensoring(view, (plain) =>
      rewriteWeighted(plain, (parts) => [assign("Y", add(parts.mean, parts.noise))]),
    ),
  );
}

const isUnit = (block: RandomBlock, index: number): boolean =>
  block.fixed && elementAt(block, index, index).init === 1;

function withThetas(model: Model): Model {
  const { epsilon: live } = liveCode(model);
  const blocks = model.sigma.filter((block) =>
    [block.variables, ...block.repeats].flat().some((name) => live.has(name)),
  );
  const covariances = listParameters({ thetas: [], omega: [], sigma: blocks }).filter(
    ({ variables, init }) => variables?.[0] !== variables?.[1] && init !== 0,
  );
  if (covariances.length > 0 || blocks.some(({ repeats }) => repeats.length > 0)) {
    throw new InputError(`The epsilons of model ${model.name} are correlated, or share a sigma by SAME.`, {
      remedy: "Give each epsilon a $SIGMA of its own before its standard deviation becomes a theta.",
    });
  }
  const open = blocks.flatMap((block) =>
    block.variables.flatMap((name, index) =>
      live.has(name) && !isUnit(block, index)
        ? { name, fixed: block.fixed, sigma: elementAt(block, index, index) }
        : [],
    ),
  );
  return open.reduce(withDeviation, model);
}

function withDeviation(
  model: Model,
  { name, fixed, sigma }: { name: string; fixed: boolean; sigma: MatrixElement },
): Model {
  const size = theta(freeName(model, `SD_${unhidden(name)}`));
  const noise = epsilon(freeName(model, unhidden(name)));
  const unit = freeName(model, unhidden(sigma.name));
  const deviation = {
    name: size.name,
    init: tidyValue(Math.sqrt(sigma.init)),
    ...(!fixed && { lower: 0 }),
    fixed,
  };
  const changed = prune(model, {
    ...model,
    thetas: [...model.thetas, deviation],
    sigma: [...model.sigma, { ...singleBlock(noise.name, unit, 1), fixed: true }],
    error: rewriteStatements(model.error, (node) => {
      if (node.kind === "epsilon" && node.name === name) return multiply(size, noise);
      return node.kind === "variance" && node.name === sigma.name ? square(size) : node;
    }),
  });
  const named = renameIfFree(changed, noise, unhidden(name));
  return renameIfFree(named, { kind: "variance", name: unit }, unhidden(sigma.name));
}

export interface WeightedParts {
  readonly mean: Expression;
  /** W·ε */
  readonly noise: Expression;
}

/** Replaces the assignment of Y by W and the given code. For a model with one dependent variable and no censoring. */
export function rewriteWeighted(source: Model, code: (parts: WeightedParts) => Model["error"]): Model {
  checkReplaceable(source);
  const model = withThetas(source);
  const [output, ...others] = dataflow(model).final.get("Y") ?? [];
  if (!output || others.length > 0 || findColumn(model.dataset, "L2")) {
    throw new InputError(`The residual error of model ${model.name} cannot be written with one weight.`, {
      remedy: "Assign Y once for each dependent variable, and leave out L2.",
    });
  }
  const { mean, slopes } = noiseTerms(model, output);
  const [[first = "", only = number(1)] = []] = slopes;
  const isWeighted =
    slopes.size === 1 && only.kind === "symbol" && residualOnly(model, "variables").includes(only.name);
  const weight = isWeighted ? only.name : freeName(model, "W");
  const definition = assign(weight, call("SQRT", [...slopes.values()].map(square).reduce(add)));
  const statements = [
    ...(isWeighted ? [] : [definition]),
    ...code({ mean, noise: multiply(symbol(weight), epsilon(first)) }),
  ];
  return renameIfFree(prune(model, spliceCode(model, statements, undefined)), symbol(weight), "W");
}
