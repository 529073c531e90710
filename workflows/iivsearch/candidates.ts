import type { Model } from "../../src/model/model.ts";
import { individualEtas, setBlocks } from "../../src/modeling/covariance-blocks.ts";
import { removeIiv } from "../../src/modeling/iiv.ts";
import { inheritEstimates } from "../../src/modeling/inherit.ts";
import {
  type Blocks,
  blocksWithout,
  describeBlocks,
  nonEmptySubsets,
  placements,
} from "../../src/search/eta-structures.ts";
import { freeBlocks, freeEtas, otherPartitions } from "../../src/search/iiv-scope.ts";
import { variabilityRestarts } from "../../src/search/restarts.ts";
import type { Attempt, Proposal } from "../rounds/attempts.ts";
import type { FittedModel } from "../tool.ts";
import type { Scope } from "./scope.ts";

function propose(parent: FittedModel, blocks: Blocks, build: Attempt["build"]): Proposal {
  return {
    parent,
    description: describeBlocks(blocks),
    build,
    restarts: (child) => variabilityRestarts(parent, child),
  };
}

export function baseProposal(input: FittedModel, { extend }: Scope): Proposal {
  const estimates = individualEtas(input.model, input.result);
  return propose(input, freeBlocks(extend(input.model)), (start) => extend(start, estimates));
}

/** The covariances among the etas that stay are kept. */
export function removal(base: FittedModel, gone: readonly string[]): Proposal {
  return propose(base, blocksWithout(freeBlocks(base.model), gone), (start) => removeIiv(start, gone));
}

export function removals(base: FittedModel, { removable }: Scope): Proposal[] {
  return nonEmptySubsets(removable).map((gone) => removal(base, gone));
}

/**
 * The best model with one more of the base's etas. It comes with the covariances that it has in the base,
 * or, with `placed`, alone and in each block in turn.
 */
export function additions(
  base: FittedModel,
  best: FittedModel,
  { removable, admits }: Scope,
  placed: boolean,
): Proposal[] {
  const missing = removable.filter((name) => !freeEtas(best.model).includes(name));
  return missing.flatMap((name) => {
    const gone = missing.filter((other) => other !== name);
    const regrown = (): Model =>
      inheritEstimates(removeIiv(inheritEstimates(base.model, base.result), gone), best.result);
    if (!placed) return propose(best, blocksWithout(freeBlocks(base.model), gone), regrown);
    return placements(freeBlocks(best.model), name)
      .filter(admits(base.model))
      .map((blocks) =>
        propose(best, blocks, () =>
          inheritEstimates(
            setBlocks(regrown(), blocks, individualEtas(base.model, base.result)),
            best.result,
          ),
        ),
      );
  });
}

export function regroupings(best: FittedModel, { admits }: Scope): Proposal[] {
  return otherPartitions(best.model)
    .filter(admits(best.model))
    .map((blocks) =>
      propose(best, blocks, (start) => setBlocks(start, blocks, individualEtas(best.model, best.result))),
    );
}
