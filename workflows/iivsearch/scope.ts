import { parseSearchSpace } from "../../src/mfl/parse.ts";
import type { SearchSpace } from "../../src/mfl/search-space.ts";
import type { Model } from "../../src/model/model.ts";
import { type IndividualEtas, setBlocks } from "../../src/modeling/covariance-blocks.ts";
import { addPkIiv } from "../../src/modeling/iiv.ts";
import { addPdIiv } from "../../src/modeling/pd-iiv.ts";
import { clearanceParameter } from "../../src/modeling/roles.ts";
import type { Blocks } from "../../src/search/eta-structures.ts";
import {
  addEtas,
  admitsBlocks,
  etasInSpace,
  freeBlocks,
  freeEtas,
  joinPdEtas,
  withCovariances,
} from "../../src/search/iiv-scope.ts";
import { type Expectation, type Multiplicity, modifiedBic } from "../../src/search/modified-bic.ts";
import type { RankingRule } from "../../src/search/ranking.ts";
import { joinFreeEtas } from "../../src/search/structural-candidates.ts";
import { rankingRule } from "../rounds/ranking-options.ts";
import { type IivsearchOptions, searchesBlocks } from "./options.ts";

/** What the options mean for one input model. Etas go by their parameters' names. */
export interface Scope {
  readonly space: SearchSpace | undefined;
  /** Whether the search starts from a model of its own, with more etas or covariances than the input. */
  readonly needsBase: boolean;
  /** Whether the input lacks an eta or a covariance that is mandatory, and so cannot be the result. */
  readonly excludesInput: boolean;
  extend(model: Model, estimates?: IndividualEtas): Model;
  /** The free etas of the base that stay, and those that may go. */
  readonly kept: readonly string[];
  readonly removable: readonly string[];
  /** Named by the user as etas to keep or to test, though the base has no such free eta. */
  readonly absent: readonly string[];
  /** Which block structures may be tried on a model. */
  admits(model: Model): (blocks: Blocks) => boolean;
  readonly rule: RankingRule;
}

export function scopeOf(options: IivsearchOptions, input: Model): Scope {
  const text = options["search-space"];
  const space = text === undefined ? undefined : parseSearchSpace(text);
  const etas = space && etasInSpace(space, input);
  const strategy = options["iiv-strategy"];
  const extend: Scope["extend"] = (model, estimates) => {
    const addAll = strategy.startsWith("pd_") ? addPdIiv : addPkIiv;
    const diagonal = etas ? addEtas(model, etas) : strategy === "no_add" ? model : addAll(model);
    const isFull = strategy.endsWith("fullblock") || options["as-fullblock"];
    if (!space && strategy === "pd_fullblock" && !options["as-fullblock"])
      return joinPdEtas(diagonal, estimates);
    if (!space) return isFull ? joinFreeEtas(diagonal, estimates) : diagonal;
    return setBlocks(diagonal, withCovariances(space, diagonal, isFull ? "all" : "mandatory"), estimates);
  };
  const base = extend(input);
  const free = freeEtas(base);

  const named =
    etas?.map(({ parameter }) => parameter) ?? options.keep?.map((name) => name.toUpperCase()) ?? [];
  const isStepwise = options.algorithm.endsWith("stepwise");
  const keep =
    options.keep === undefined || (isStepwise && named.length === 0) ? [clearanceParameter(base)] : named;
  const removable = free.filter((name) =>
    etas ? etas.some(({ parameter, optional }) => optional && parameter === name) : !keep.includes(name),
  );
  const kept = free.filter((name) => !removable.includes(name));
  const isExtended = free.length > freeEtas(input).length || covariances(base) > covariances(input);
  return {
    space,
    needsBase: isExtended || strategy !== "no_add",
    excludesInput:
      space !== undefined &&
      (kept.some((name) => !freeEtas(input).includes(name)) ||
        withCovariances(space, input, "mandatory").length < freeBlocks(input).length),
    extend,
    admits: (model) => (space ? admitsBlocks(space, model, freeBlocks(input)) : () => true),
    kept,
    removable,
    absent: named.filter((name) => !free.includes(name)),
    rule: rankingRule(options, {
      bic: "iiv",
      mbic: () => modifiedBic("iiv", penalties(options, kept, removable)),
    }),
  };
}

const pairs = (size: number): number => (size * (size - 1)) / 2;

function covariances(model: Model): number {
  return freeBlocks(model).reduce((sum, { length }) => sum + pairs(length), 0);
}

/** Each kind of choice is charged for only if the search makes it. */
function penalties(
  options: IivsearchOptions,
  kept: readonly string[],
  removable: readonly string[],
): [Multiplicity, Expectation][] {
  const terms: [Multiplicity, Expectation][] = [];
  if (options.algorithm !== "skip") {
    const used = (model: Model): number => freeEtas(model).filter((name) => removable.includes(name)).length;
    terms.push([
      { offered: removable.length, used },
      { option: "e-p", value: options["e-p"] },
    ]);
  }
  if (searchesBlocks(options) || options.algorithm === "simultaneous_stepwise") {
    const offered = pairs(kept.length + removable.length);
    terms.push([
      { offered, used: covariances },
      { option: "e-q", value: options["e-q"] },
    ]);
  }
  return terms;
}
