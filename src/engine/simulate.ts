import { symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import type { RandomBlock } from "../model/parameters.ts";
import { initialFactor } from "./estimation/coordinates.ts";
import type { Random } from "./random.ts";
import { tabulate } from "./tabulate.ts";

/** Y on every record, with etas and epsilons drawn from the model's initial estimates. */
export function simulate(model: Model, random: Random): Float64Array {
  const [drawEtas, drawEpsilons] = [sampler(model.omega, random), sampler(model.sigma, random)];
  const epsilons = Float64Array.from(Array.from({ length: model.dataset.length }, drawEpsilons).flat());
  return tabulate(model, [symbol("Y")], { etas: drawEtas, epsilons })[0]!;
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
