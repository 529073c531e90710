import type { AllometryFeature } from "../../src/mfl/feature.ts";
import { individualEtas } from "../../src/modeling/covariance-blocks.ts";
import { revivePeripheral } from "../../src/modeling/peripherals.ts";
import { structuralRestarts } from "../../src/search/restarts.ts";
import {
  applyAllometry,
  applyFeatures,
  applyIivStrategy,
  type IivStrategy,
} from "../../src/search/structural-candidates.ts";
import { describePath, type Path } from "../../src/search/structures.ts";
import type { Attempt, Tried } from "../rounds/attempts.ts";

/** A model of the search, with the features that lead to it from the base. */
export interface Node extends Tried {
  readonly path: Path;
}

/** A candidate to come: its parent, and what it adds. */
export interface Extension {
  readonly parent: Node;
  readonly added: Path;
}

export function pathOf({ parent, added }: Extension): Path {
  return [...parent.path, ...added];
}

export function attemptOf(
  extension: Extension,
  name: string,
  iivStrategy: IivStrategy,
  allometry: AllometryFeature | undefined,
): Attempt {
  const { parent, added } = extension;
  const hasNewPeripheral = parent.path.some(({ category }) => category === "PERIPHERALS");
  return {
    name,
    description: describePath(pathOf(extension)),
    parent,
    build: (start) =>
      applyIivStrategy(
        applyAllometry(applyFeatures(hasNewPeripheral ? revivePeripheral(start) : start, added), allometry),
        iivStrategy,
        individualEtas(parent.model, parent.result),
      ),
    restarts: (child) => structuralRestarts(parent, child),
  };
}
