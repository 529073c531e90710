import { InputError } from "../data/input-error.ts";
import type { FitResult } from "../model/fit-result.ts";
import type { Model } from "../model/model.ts";
import { type MatrixElement, type RandomBlock, randomVariables } from "../model/parameters.ts";
import { findIivEtas, type IivEta } from "./etas.ts";
import { freeName } from "./names.ts";
import { tidyValue } from "./new-parameter.ts";
import { hasPrior } from "./priors.ts";
import { prune } from "./prune.ts";
import {
  elementAt,
  makePositiveDefinite,
  moderateCorrelation,
  triangle,
  withoutVariables,
} from "./random-blocks.ts";

/** For each eta, its estimate in each individual. */
export type IndividualEtas = Readonly<Record<string, readonly number[]>>;

/** Undefined after a failed fit and after FO, whose post hoc etas say little about correlations. */
export function individualEtas(model: Model, fit: FitResult): IndividualEtas | undefined {
  if (fit.status !== "fitted" || model.estimation.at(-1)?.method === "FO") return undefined;
  return Object.fromEntries(
    randomVariables(model.omega).map((eta, index) => [
      eta,
      fit.individuals.map(({ etas }) => etas[index] ?? 0),
    ]),
  );
}

/** Pearson's; NaN when either list is empty or constant. */
function correlation(x: readonly number[] = [], y: readonly number[] = []): number {
  const centre = (values: readonly number[]): number[] => {
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    return values.every((value) => value === values[0]) ? [] : values.map((value) => value - mean);
  };
  const dot = (a: number[], b: number[]): number =>
    a.reduce((sum, value, index) => sum + value * (b[index] ?? 0), 0);
  const [a, b] = [centre(x), centre(y)];
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

export function existingElement(model: Model, first: string, second: string): MatrixElement | undefined {
  const block = model.omega.find(({ variables }) => variables.includes(first) && variables.includes(second));
  return block && elementAt(block, block.variables.indexOf(first), block.variables.indexOf(second));
}

/** Makes one block of the etas, taking them out of any others. Covariances among them are kept. */
export function joinEtas(model: Model, etas: readonly string[], estimates?: IndividualEtas): Model {
  const members = findIivEtas(model, etas);
  if (members.length < 2) return model;
  const fixed = members.find((member) => member.fixed);
  if (fixed) {
    throw new InputError(
      `The variance of ${fixed.parameter} ${hasPrior(model, fixed.eta) ? "has a prior" : "is fixed"}, so its eta cannot join a block.`,
      {
        remedy: "Leave it out, or let it be estimated freely.",
      },
    );
  }
  const element = (row: IivEta, column: IivEta): MatrixElement => {
    const existing = existingElement(model, row.eta, column.eta);
    if (existing && existing.init !== 0) return existing;
    const observed = correlation(estimates?.[row.eta], estimates?.[column.eta]);
    // A covariance of exactly zero would not be estimated.
    const start = Number.isFinite(observed) ? moderateCorrelation(observed) || 0.001 : 0.1;
    const [a = 0, b = 0] = [row, column].map(({ eta }) => existingElement(model, eta, eta)?.init);
    const name = existing?.name ?? freeName(model, `IIV_${column.parameter}_IIV_${row.parameter}`);
    return { name, init: tidyValue(start * Math.sqrt(a * b)) };
  };
  const variables = members.map(({ eta }) => eta);
  const block = makePositiveDefinite({
    variables,
    elements: triangle(members, element),
    fixed: false,
    repeats: [],
  });
  return withBlock(model, block);
}

/** Puts a block where its first eta stood. */
function withBlock(model: Model, block: RandomBlock): Model {
  const [first = ""] = block.variables;
  const omega = model.omega.flatMap((old) => {
    const rest = withoutVariables([old], new Set(block.variables));
    if (!old.variables.includes(first)) return rest;
    return old.variables[0] === first ? [block, ...rest] : [...rest, block];
  });
  return prune(model, { ...model, omega });
}

/** Takes each eta out of its block, and deletes its covariances. */
export function splitEtas(model: Model, etas: readonly string[]): Model {
  return findIivEtas(model, etas).reduce((split, { eta, fixed }) => {
    const variance = existingElement(split, eta, eta);
    const alone = split.omega.some(({ variables }) => variables.length === 1 && variables[0] === eta);
    return alone || !variance
      ? split
      : withBlock(split, { variables: [eta], elements: [variance], fixed, repeats: [] });
  }, model);
}

/** Makes each part a block. Etas that no part names keep their covariances with each other. */
export function setBlocks(
  model: Model,
  partition: readonly (readonly string[])[],
  estimates?: IndividualEtas,
): Model {
  const parts = partition.map((part) => findIivEtas(model, part).map(({ eta }) => eta));
  const repeated = parts.flat().find((eta, index, all) => all.indexOf(eta) !== index);
  if (repeated) throw new InputError(`${repeated} cannot be in two blocks.`);
  return parts.reduce((blocked, part) => {
    const isFixedBlock = blocked.omega.some(
      ({ variables, fixed }) =>
        (fixed || variables.some((eta) => hasPrior(model, eta))) && variables.join() === part.join(),
    );
    if (isFixedBlock) return blocked;
    return part.length === 1 ? splitEtas(blocked, part) : joinEtas(blocked, part, estimates);
  }, model);
}
