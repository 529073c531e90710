import { safeGap } from "./convolution.ts";
import type { Counts } from "./expansion.ts";

export const plusOne = (counts: Counts, rate: number): Counts =>
  counts.map((count, index) => (index === rate ? count + 1 : count));
const minusOne = (counts: Counts, rate: number): Counts =>
  counts.map((count, index) => (index === rate ? count - 1 : count));
const present = (counts: Counts): number[] => counts.flatMap((count, index) => (count > 0 ? [index] : []));

type Recipe =
  | { readonly kind: "power"; readonly rate: number; readonly count: number }
  | { readonly kind: "rung"; readonly ladder: Ladder; readonly count: number }
  | { readonly kind: "doubled"; readonly count: number; readonly same: Recipe; readonly next: Recipe }
  | {
      readonly kind: "difference";
      readonly counts: Counts;
      readonly a: number;
      readonly b: number;
      readonly withA: Recipe;
      readonly withB: Recipe;
    };

interface Ladder {
  readonly chain: number;
  readonly single: number;
  height: number;
}

export interface Basis {
  /** Fills the table `w`, given t in `w[0]` and the decay rates from `w[1]` on. */
  readonly source: string;
  readonly tableSize: number;
  /** The rates behind each call of `convolve`, as places in the table. */
  readonly places: readonly (readonly number[])[];
  slot(counts: Counts): number;
}

/**
 * Plans the code for a family of convolutions, with one `exp` for each rate. `values` are those of the
 * solution. `slopes` are those of its derivatives, since ∂E/∂λ = −m·E with that rate m + 1 times.
 */
export function planBasis(rateCount: number, values: readonly Counts[], slopes: readonly Counts[]): Basis {
  const multiplicity = Array.from({ length: rateCount }, (_, rate) =>
    values.reduce((most, counts) => Math.max(most, counts[rate]!), 0),
  );
  const highestPower: number[] = new Array(rateCount).fill(0);
  const ladders = new Map<string, Ladder>();
  const recipes = new Map<string, Recipe>();

  const need = (counts: Counts): Recipe => {
    const recipe = recipes.get(`${counts}`) ?? plan(counts);
    recipes.set(`${counts}`, recipe);
    return recipe;
  };
  const raise = (rate: number, count: number): void => {
    highestPower[rate] = Math.max(highestPower[rate]!, count);
  };
  const plan = (counts: Counts): Recipe => {
    const rates = present(counts);
    const chain = rates.reduce((best, rate) => (multiplicity[rate]! > multiplicity[best]! ? rate : best));
    const count = counts[chain]!;
    const others = rates.filter((rate) => rate !== chain);
    const single = others[0];
    if (single === undefined) {
      raise(chain, count);
      return { kind: "power", rate: chain, count };
    }
    if (others.length === 1 && counts[single] === 1) {
      const ladder = ladders.get(`${chain},${single}`) ?? { chain, single, height: 0 };
      ladders.set(`${chain},${single}`, ladder);
      ladder.height = Math.max(ladder.height, count);
      raise(chain, count);
      raise(single, 1);
      return { kind: "rung", ladder, count };
    }
    if (others.length === 1 && multiplicity[single] === 1) {
      const once = minusOne(counts, single);
      return { kind: "doubled", count, same: need(once), next: need(plusOne(once, chain)) };
    }
    // The first and last rates along a path, absorption and elimination, are the likeliest to be far apart.
    const loose = others.length > 1 && multiplicity[chain]! > 1 ? others : rates;
    const [a, b] = [loose[loose.length > 2 && loose[0] === 0 ? 1 : 0]!, loose.at(-1)!];
    return {
      kind: "difference",
      counts,
      a,
      b,
      withA: need(minusOne(counts, b)),
      withB: need(minusOne(counts, a)),
    };
  };
  for (const counts of [...values, ...slopes]) need(counts);

  let tableSize = 1 + rateCount;
  const reserve = (length: number): number => {
    tableSize += length;
    return tableSize - length;
  };
  const lines = ["const t=w[0];let d;"];
  const powersAt = highestPower.map((highest, rate) => {
    const at = reserve(highest);
    if (highest > 0) lines.push(`w[${at}]=${rate === 0 ? 1 : `Math.exp(-w[${1 + rate}]*t)`};`);
    for (let j = 1; j < highest; j++) lines.push(`w[${at + j}]=w[${at + j - 1}]*(t*${1 / j});`);
    return at;
  });
  const laddersAt = new Map<Ladder, number>();
  for (const ladder of ladders.values()) {
    const { chain, single, height } = ladder;
    const at = reserve(height);
    laddersAt.set(ladder, at);
    lines.push(
      `ladder(w,${1 + chain},${1 + single},${powersAt[chain]},${powersAt[single]},${at},${height},${safeGap(height)});`,
    );
  }

  // Each level of differences may lose the digits that `tolerance` allows; five are allowed in all.
  const depth = (recipe: Recipe): number =>
    recipe.kind === "difference" ? sum(recipe.counts) - Math.max(...recipe.counts) : 0;
  const levels = Math.max(2, ...[...recipes.values()].map(depth)) - 1;
  const tolerance = Math.min(0.5, Math.max(0.01, 1e-5 ** (1 / levels)));
  const slots = new Map<Recipe, number>();
  const places: number[][] = [];
  for (const recipe of recipes.values()) {
    if (recipe.kind === "power") slots.set(recipe, powersAt[recipe.rate]! + recipe.count - 1);
    else if (recipe.kind === "rung") slots.set(recipe, laddersAt.get(recipe.ladder)! + recipe.count - 1);
    else {
      const at = reserve(1);
      slots.set(recipe, at);
      const read = (other: Recipe): string => `w[${slots.get(other)}]`;
      if (recipe.kind === "doubled") {
        // Raising both rates by δ multiplies E by exp(−δt), which ties the two derivatives together.
        lines.push(`w[${at}]=t*${read(recipe.same)}-${recipe.count}*${read(recipe.next)};`);
        continue;
      }
      const { a, b, withA, withB, counts } = recipe;
      places.push(counts.flatMap((count, rate) => new Array<number>(count).fill(1 + rate)));
      lines.push(
        `d=${read(withA)}-${read(withB)};`,
        `w[${at}]=Math.abs(d)>${tolerance}*${read(withA)}?d/(w[${1 + b}]-w[${1 + a}]):${read(withA)}===0?0:convolve(w,places[${places.length - 1}]);`,
      );
    }
  }
  return {
    source: lines.join("\n"),
    tableSize,
    places,
    slot: (counts) => slots.get(recipes.get(`${counts}`)!)!,
  };
}

function sum(counts: Counts): number {
  return counts.reduce((total, count) => total + count, 0);
}
