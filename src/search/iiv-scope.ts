import { InputError } from "../data/input-error.ts";
import { expandSpace } from "../mfl/expand.ts";
import type { CovarianceFeature, EtaFeature, Option } from "../mfl/feature.ts";
import { symbolsOf } from "../mfl/model-features.ts";
import { printFeature } from "../mfl/print.ts";
import type { SearchSpace } from "../mfl/search-space.ts";
import type { Model } from "../model/model.ts";
import { type IndividualEtas, joinEtas } from "../modeling/covariance-blocks.ts";
import { iivBlocks, iivEtas } from "../modeling/etas.ts";
import { addIiv, type IivForm } from "../modeling/iiv.ts";
import { individualParameters, parametersWithIiv } from "../modeling/individual-parameters.ts";
import { pdParameters } from "../modeling/pd-iiv.ts";
import { type Blocks, isSamePartition, partitions } from "./eta-structures.ts";

/** The parameters whose etas an IIV search may move: those with an estimated variance, in the model's order. */
export function freeEtas(model: Model): string[] {
  return iivEtas(model).flatMap(({ parameter, fixed }) => (fixed ? [] : parameter));
}

/** The same, grouped as they are correlated. */
export function freeBlocks(model: Model): Blocks {
  const free = iivEtas(model).filter(({ fixed }) => !fixed);
  return iivBlocks(model)
    .map((block) => free.filter(({ eta }) => block.includes(eta)).map(({ parameter }) => parameter))
    .filter(({ length }) => length > 0);
}

/** Puts the free etas of the PD parameters in one block. */
export function joinPdEtas(model: Model, estimates?: IndividualEtas): Model {
  const pd = pdParameters(model);
  const etas = iivEtas(model).filter(({ parameter, fixed }) => !fixed && pd.includes(parameter));
  return joinEtas(
    model,
    etas.map(({ eta }) => eta),
    estimates,
  );
}

const forms: Record<Option<"etaForm">, IivForm> = {
  EXP: "exp",
  ADD: "add",
  PROP: "prop",
  LOG: "log",
  RE_LOG: "re_log",
};

/** The etas that a space asks for, with its symbols resolved against the model. */
export function etasInSpace(space: SearchSpace, model: Model): EtaFeature[] {
  const etas: EtaFeature[] = [];
  for (const feature of expandSpace(space, symbolsOf(model))) {
    if (feature.category === "COVARIANCE" && feature.level === "IIV") continue;
    if (feature.category !== "IIV") {
      throw new InputError(`${printFeature(feature)} is not supported by iivsearch.`, {
        remedy: "Its search space takes IIV statements, and COVARIANCE statements of the level IIV.",
      });
    }
    if (etas.some(({ parameter }) => parameter === feature.parameter)) {
      throw new InputError(`Comparing several forms of eta on ${feature.parameter} is not supported.`, {
        remedy: "Give each parameter one form, such as EXP.",
      });
    }
    etas.push(feature);
  }
  return etas;
}

/** Adds those that are missing. An eta that the model has keeps its form. */
export function addEtas(model: Model, etas: readonly EtaFeature[]): Model {
  return etas
    .filter(({ parameter }) => individualParameters(model).includes(parameter))
    .filter(({ parameter }) => !parametersWithIiv(model).includes(parameter))
    .reduce((extended, { parameter, form }) => addIiv(extended, parameter, { form: forms[form] }), model);
}

/**
 * Whether a space admits a block structure. A mandatory covariance must be in it wherever both etas are, an
 * optional one may be, and any other stays as `original` has it. Symbols are resolved against `model`.
 */
export function admitsBlocks(
  space: SearchSpace,
  model: Model,
  original: Blocks,
): (blocks: Blocks) => boolean {
  const named = expandSpace(space, symbolsOf(model)).filter(
    (feature): feature is CovarianceFeature => feature.category === "COVARIANCE",
  );
  const joins = (blocks: Blocks, pair: readonly string[]): boolean =>
    blocks.some((block) => pair.every((name) => block.includes(name)));
  return (blocks) =>
    blocks.flat().every((first, index, names) =>
      names.slice(index + 1).every((second) => {
        const pair = [first, second];
        const feature = named.find(({ parameters }) => joins([parameters], pair));
        return feature?.optional || joins(blocks, pair) === (feature !== undefined || joins(original, pair));
      }),
    );
}

/** Every block structure but the model's own. */
export function otherPartitions(model: Model): Blocks[] {
  const own = freeBlocks(model);
  return partitions(freeEtas(model)).filter((blocks) => !isSamePartition(blocks, own));
}

/** Merges blocks until they hold the space's mandatory covariances, or all of them. */
export function withCovariances(space: SearchSpace, model: Model, which: "mandatory" | "all"): Blocks {
  return expandSpace(space, symbolsOf(model)).reduce((blocks: Blocks, feature) => {
    if (feature.category !== "COVARIANCE" || (feature.optional && which === "mandatory")) return blocks;
    const touched = blocks.filter((block) => feature.parameters.some((name) => block.includes(name)));
    return touched.length < 2
      ? blocks
      : [...blocks.filter((block) => !touched.includes(block)), touched.flat()];
  }, freeBlocks(model));
}
