import type { Individual } from "./events.ts";

/** A column with its missing values as NaN. */
export interface ColumnProfile {
  readonly name: string;
  /** As the file gives them. */
  readonly given: Float64Array;
  /** With each gap filled from the subject's record before it, or else from the first after it. */
  readonly values: Float64Array;
  /** Each subject's first value. */
  readonly baseline: Float64Array;
  readonly levels: readonly number[];
  readonly subjectsWithout: number;
  /** The subjects in whom the value changes. */
  readonly subjectsVarying: number;
}

export function profileColumn(
  name: string,
  given: Float64Array,
  individuals: readonly Individual[],
): ColumnProfile {
  const values = given.slice();
  let subjectsVarying = 0;
  const baseline = Float64Array.from(individuals, ({ start, end }) => {
    const own = values.subarray(start, end);
    const first = own.find((value) => !Number.isNaN(value)) ?? Number.NaN;
    for (const [at, value] of own.entries()) if (Number.isNaN(value)) own[at] = own[at - 1] ?? first;
    if (!Number.isNaN(first) && own.some((value) => value !== first)) subjectsVarying++;
    return first;
  });
  const levels = [...new Set(values)].filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
  const subjectsWithout = baseline.filter(Number.isNaN).length;
  return { name, given, values, baseline, levels, subjectsWithout, subjectsVarying };
}

type Pair = readonly [number, number];

function knownPairs(first: ArrayLike<number>, second: ArrayLike<number>): Pair[] {
  return Array.from(first, (value, at): Pair => [value, second[at] ?? Number.NaN]).filter(
    (pair) => !pair.some(Number.isNaN),
  );
}

/** Whether equal arguments always go with equal results. */
export function determines(argument: ArrayLike<number>, result: ArrayLike<number>): boolean {
  const pairs = knownPairs(argument, result);
  const results = new Map(pairs);
  return pairs.length > 0 && pairs.every(([from, to]) => results.get(from) === to);
}

/** Whether each level of `classes` covers one range of `measure`, apart from the others. */
export function cutsIntoRanges(measure: ArrayLike<number>, classes: ArrayLike<number>): boolean {
  const sorted = knownPairs(measure, classes).sort(([a], [b]) => a - b);
  const runs = sorted.filter(([, level], at) => level !== sorted[at - 1]?.[1]).length;
  return runs === new Set(sorted.map(([, level]) => level)).size && determines(measure, classes);
}

/** The size of Spearman's correlation. 0 for fewer than eight pairs, which agree by chance too easily. */
export function rankAgreement(first: ArrayLike<number>, second: ArrayLike<number>): number {
  const pairs = knownPairs(first, second);
  if (pairs.length < 8) return 0;
  const x = centredRanks(pairs.map(([value]) => value));
  const y = centredRanks(pairs.map(([, value]) => value));
  const dot = (a: number[], b: number[]): number =>
    a.reduce((sum, value, at) => sum + value * (b[at] ?? 0), 0);
  return Math.abs(dot(x, y)) / Math.sqrt(dot(x, x) * dot(y, y)) || 0;
}

function centredRanks(values: readonly number[]): number[] {
  const sums = new Map<number, number>();
  const sorted = Float64Array.from(values).sort();
  let first = 0;
  for (const [at, value] of sorted.entries()) {
    if (value !== sorted[first]) first = at;
    sums.set(value, first + at);
  }
  return values.map((value) => ((sums.get(value) ?? 0) - (values.length - 1)) / 2);
}
