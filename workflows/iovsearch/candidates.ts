import type { Model } from "../../src/model/model.ts";
import { iovBlocks } from "../../src/modeling/etas.ts";
import { removeIiv } from "../../src/modeling/iiv.ts";
import { removeIov } from "../../src/modeling/iov.ts";
import { describeBlocks, nonEmptySubsets } from "../../src/search/eta-structures.ts";
import { freeBlocks } from "../../src/search/iiv-scope.ts";
import { variabilityRestarts } from "../../src/search/restarts.ts";
import type { Proposal } from "../rounds/attempts.ts";
import type { FittedModel } from "../tool.ts";
import { type Scope, targetsIn } from "./scope.ts";

function describeVariability(model: Model): string {
  const iov = iovBlocks(model).map((block) => block.map(({ parameter }) => parameter));
  return `IIV(${describeBlocks(freeBlocks(model))});IOV(${describeBlocks(iov)})`;
}

function propose(parent: FittedModel, build: Proposal["build"]): Proposal {
  return { parent, description: describeVariability(build(parent.model)), build };
}

/** Every model of the first round contains the input, so none can fit worse than it. */
function containing(input: FittedModel, proposal: Proposal): Proposal {
  return { ...proposal, restarts: (child) => variabilityRestarts(input, child) };
}

export function fullest(input: FittedModel, { extend }: Scope): Proposal {
  return containing(input, propose(input, extend));
}

/** Removing them all would give the input again. */
export function iovRemovals(input: FittedModel, full: FittedModel, { targets }: Scope): Proposal[] {
  return nonEmptySubsets(targets.map(({ eta }) => eta))
    .slice(0, -1)
    .map((gone) =>
      containing(
        input,
        propose(full, (start) => removeIov(start, gone)),
      ),
    );
}

export function iivRemovals(best: FittedModel, { targets }: Scope): Proposal[] {
  const etas = targetsIn(best.model, targets).flatMap(({ iiv }) => (iiv.fixed ? [] : iiv.eta));
  return nonEmptySubsets(etas).map((gone) => propose(best, (start) => removeIiv(start, gone)));
}
