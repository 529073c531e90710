import type { Model } from "../../model/model.ts";
import type { Node } from "../graph/graph.ts";
import type { Blocks } from "./blocks.ts";
import type { ModelGraph } from "./model-graph.ts";
import { modelTimeNumbers } from "./stop-slots.ts";

/** What the engine must know to run each block no more often than needed. */
export interface Dependencies {
  /** The PK code must run again when one of these columns changes; null when it must run on every record. */
  readonly pkInputs: readonly string[] | null;
  /** The same for `derive`, which also runs after the PK code. */
  readonly equationInputs: readonly string[] | null;
  /** Whether the error code matters on a record without output: it carries values to the next, or can exit. */
  readonly errorRemembers: boolean;
}

/** See `StopSlots.areRead`. */
export function readsStops(code: ModelGraph, model: Model, { pk, live }: Blocks): boolean {
  return (
    modelTimeNumbers(model).length > 0 ||
    live.some(({ name }) => name === "DOSTIM" || name === "TSTATE") ||
    pk.nodes.some((node) => code.amounts.has(node))
  );
}

export function findDependencies(code: ModelGraph, blocks: Blocks, hasStops: boolean): Dependencies {
  const [pkNodes, equationNodes] = [blocks.pk.nodes, blocks.equations.nodes];
  const variables = (nodes: readonly Node[]): string[] =>
    nodes.flatMap((node) => code.homes.get(node)?.name ?? []);
  const columns = (nodes: readonly Node[]): string[] => nodes.flatMap((node) => code.columns.get(node) ?? []);
  const isSetLater = (name: string): boolean =>
    code.error.values.has(name) || code.equations.values.has(name);
  const pkRemembers =
    variables(pkNodes).some((name) => code.pk.assignedAfterRead.has(name) || isSetLater(name)) ||
    blocks.live.some(({ name }) => code.pk.values.has(name) && isSetLater(name));
  const equationsRemember = variables(equationNodes).some((name) => code.error.values.has(name));
  return {
    pkInputs: pkRemembers || hasStops ? null : columns(pkNodes),
    equationInputs: equationsRemember ? null : columns(equationNodes),
    errorRemembers: blocks.error.stored.length > 0 || blocks.error.exit !== code.graph.zero,
  };
}
