import { InputError } from "../data/input-error.ts";
import { symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import type { RandomBlock } from "../model/parameters.ts";
import { isTransformedBothSides } from "../modeling/error-factors.ts";
import { initialFactor } from "./estimation/coordinates.ts";
import { drawSubpopulations } from "./mixture-shares.ts";
import { levelTwoStarts } from "./program/level-two.ts";
import type { Random } from "./random.ts";
import { tabulate } from "./tabulate.ts";

/** Y on every record, with subpopulations, etas and epsilons drawn from the model's initial estimates. */
export function simulate(model: Model, random: Random): Float64Array {
  if (isTransformedBothSides(model)) {
    throw new InputError(`Model ${model.name} cannot simulate: under dTBS its Y reads the observed DV.`, {
      remedy: "Simulate from the model as it was before both sides were transformed.",
    });
  }
  const assigned = drawSubpopulations(model, random);
  const [drawEtas, drawEpsilons] = [sampler(model.omega, random), sampler(model.sigma, random)];
  const draws = Array.from({ length: model.dataset.length }, drawEpsilons);
  const starts = levelTwoStarts(model);
  const epsilons = Float64Array.from(draws.flatMap((_, record) => draws[starts?.[record] ?? record]!));
  return tabulate(assigned, [symbol("Y")], { etas: drawEtas, epsilons })[0]!;
}

function sampler(blocks: readonly RandomBlock[], random: Random): () => number[] {
  const factors = blocks.flatMap((block) =>
    [block.variables, ...block.repeats].map((set) => ({ set, factor: initialFactor(block) })),
  );
  return () =>
    factors.flatMap(({ set, factor }) => {
      const normals = set.map(() => random.normal());
      return set.map((_, row) =>
        normals.reduce((sum, normal, k) => sum + factor[row * set.length + k]! * normal, 0),
      );
    });
}
