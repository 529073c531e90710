import { InputError } from "../data/input-error.ts";

/** Which etas are correlated: lists of names, a lone eta in a list of its own. */
export type Blocks = readonly (readonly string[])[];

/** 4,095 subsets and 4,140 partitions. One more eta doubles the first and quintuples the second. */
export const limits = { subsets: 12, partitions: 8 };

export function describeBlocks(blocks: Blocks): string {
  return blocks.length === 0 ? "[]" : blocks.map((block) => `[${block.join(",")}]`).join("+");
}

export function isSamePartition(first: Blocks, second: Blocks): boolean {
  const key = (blocks: Blocks): string => JSON.stringify(blocks.map((block) => block.toSorted()).sort());
  return key(first) === key(second);
}

/** The blocks that are left when some etas go. */
export function blocksWithout(blocks: Blocks, gone: readonly string[]): Blocks {
  return blocks
    .map((block) => block.filter((name) => !gone.includes(name)))
    .filter(({ length }) => length > 0);
}

/** The Bell number, by its triangle. */
export function countPartitions(size: number): number {
  let row = [1];
  for (let done = 0; done < size; done++) {
    let sum = row.at(-1) ?? 1;
    const next = [sum];
    for (const above of row) {
      sum += above;
      next.push(sum);
    }
    row = next;
  }
  return row[0] ?? 1;
}

/** Smaller subsets first, then in the order of the items. */
export function nonEmptySubsets<Item>(items: readonly Item[]): Item[][] {
  if (items.length > limits.subsets) {
    throw new InputError(`A top-down search of ${items.length} etas takes ${2 ** items.length - 1} fits.`, {
      remedy: `The limit is ${limits.subsets} etas. Use the algorithm bottom_up_stepwise, or keep more of them.`,
    });
  }
  const ofSize = (size: number, from: number): Item[][] =>
    size === 0
      ? [[]]
      : items
          .slice(from)
          .flatMap((item, at) => ofSize(size - 1, from + at + 1).map((rest) => [item, ...rest]));
  return items.flatMap((_, index) => ofSize(index + 1, 0));
}

export function checkPartitionCount(etas: number): void {
  if (etas > limits.partitions) {
    throw new InputError(`${etas} etas have too many block structures to try them all.`, {
      remedy: `The limit is ${limits.partitions} etas. Use the algorithm simultaneous_stepwise, or set correlation-algorithm to skip.`,
    });
  }
}

/** By number of blocks, then their sizes, then their names. Within a partition, smaller blocks come first. */
export function partitions(names: readonly string[]): Blocks[] {
  checkPartitionCount(names.length);
  let found: Blocks[] = [[]];
  for (const name of names) found = found.flatMap((blocks) => placements(blocks, name));
  return found
    .map((blocks) => blocks.toSorted((a, b) => a.length - b.length || compareLists(a, b)))
    .sort(
      (a, b) =>
        a.length - b.length ||
        compareLists(
          a.map((block) => block.length),
          b.map((block) => block.length),
        ) ||
        compareLists(a.flat(), b.flat()),
    );
}

/** One more eta: alone, then in each block in turn. */
export function placements(blocks: Blocks, name: string): Blocks[] {
  return [[...blocks, [name]], ...blocks.map((block, index) => blocks.with(index, [...block, name]))];
}

function compareLists<Item extends string | number>(first: readonly Item[], second: readonly Item[]): number {
  for (const [index, item] of first.entries()) {
    const other = second[index];
    if (other !== undefined && item !== other) return item < other ? -1 : 1;
  }
  return 0;
}
