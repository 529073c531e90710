import { featuresInMfl } from "../../src/mfl/model-features.ts";
import { describePath, type Path } from "../../src/search/structures.ts";
import { count, outcome, title } from "../rounds/attempts.ts";
import type { StepServices } from "../tool.ts";
import type { Extension, Node } from "./candidates.ts";

export function tellBase({ log }: StepServices, changes: string): void {
  log(
    "info",
    `The input model lies outside the search space, so it is not ranked. The base model adds ${changes}.`,
  );
}

export function tellScope({ log }: StepServices, base: Node, features: Path, algorithm: string): void {
  const start = `Starting from ${featuresInMfl(base.model)}`;
  if (features.length === 0) log("info", `${start}, the search space has nothing else to try.`);
  else log("info", `${start}, ${algorithm} tries ${describePath(features).replaceAll(";", "; ")}.`);
}

/** An exhaustive search has one layer, of depth 0. */
export function tellLayer({ log }: StepServices, depth: number, layer: readonly Extension[]): void {
  const parents = new Set(layer.map(({ parent }) => parent));
  const [first] = parents;
  const from = first && parents.size === 1 ? title(first.model) : `one of ${parents.size} models`;
  if (depth === 0) log("info", `Fitting ${count(layer.length, "combination")}.`);
  else
    log("info", `Layer ${depth}: ${count(layer.length, "candidate")}, each adding one feature to ${from}.`);
}

export function tellMerge({ log }: StepServices, [best, ...others]: readonly Node[]): void {
  if (!best || others.length === 0) return;
  const rest = others.map((node) => `${node.model.name}, ${outcome(node)}`).join("; ");
  log(
    "info",
    `Of the models with the same features, ${title(best.model)} goes on, with ${outcome(best)} (${rest}).`,
  );
}
