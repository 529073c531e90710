/** A first-order flow between compartments, by index. `to` is -1 for elimination. */
export interface Link {
  readonly from: number;
  readonly to: number;
  /** An index into the rate constants. Links may share one. */
  readonly rate: number;
}

/** The shape of a linear system, without values. Models that share it share their compiled solution. */
export interface Structure {
  readonly size: number;
  /** Every quantity is a value followed by `width - 1` derivatives. */
  readonly width: number;
  readonly flows: readonly Link[];
  /** For each rate constant, whether it has derivatives. */
  readonly varies: readonly boolean[];
  /** The compartments whose amounts the error code reads. */
  readonly seen: readonly number[];
  /** Whether a rate constant may be negative, as one worked out from a user's equations may. */
  readonly signed: boolean;
  /** The compartments that take infusions. The state holds their input rates after the amounts. */
  readonly infused: readonly number[];
}

/** Groups the compartments that can all reach each other. Drug only flows from earlier groups to later ones. */
export function exchangeBlocks({ size, flows }: Structure): number[][] {
  const reach = Array.from({ length: size }, (_, start) => {
    const found = new Set([start]);
    for (const at of found) for (const { from, to } of flows) if (from === at && to >= 0) found.add(to);
    return found;
  });
  return reach
    .map((found, start) => ({ start, members: [...found].filter((other) => reach[other]!.has(start)) }))
    .filter(({ start, members }) => start === Math.min(...members))
    .sort((a, b) => reach[b.start]!.size - reach[a.start]!.size)
    .map(({ members }) => members);
}
