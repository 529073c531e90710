import { InputError } from "../data/input-error.ts";
import type { Feature, StructuralFeature } from "../mfl/feature.ts";
import { contains, isSameStructure, offered } from "../mfl/operations.ts";
import { featureKey, printFeature } from "../mfl/print.ts";
import type { FitResult } from "../model/fit-result.ts";
import { groupTies } from "./ranking.ts";

/** A model's one feature in each of the five structural categories. */
export type Structure = readonly StructuralFeature[];

/** The features added to the base model, in order. */
export type Path = readonly StructuralFeature[];

const categories = ["ABSORPTION", "ELIMINATION", "LAGTIME", "PERIPHERALS", "TRANSITS"] as const;

export function describePath(path: readonly Feature[]): string {
  return path.map((feature) => printFeature(feature, ", ")).join(";");
}

export function hasTransits(feature: StructuralFeature): boolean {
  return feature.category === "TRANSITS" && feature.count !== 0;
}

const hasLag = (feature: StructuralFeature): boolean => feature.mode === "ON";

/** Two ways to delay or shape the input that no candidate combines. */
function clash(first: StructuralFeature, second: StructuralFeature): boolean {
  const excludes = (a: StructuralFeature, b: StructuralFeature): boolean => {
    if (a.category !== "ABSORPTION") return hasLag(a) && hasTransits(b);
    return a.mode !== "FO" && (hasTransits(b) || (a.mode !== "ZO" && hasLag(b)));
  };
  return excludes(first, second) || excludes(second, first);
}

function byOption(first: StructuralFeature, second: StructuralFeature): number {
  const count = (feature: StructuralFeature): number =>
    "count" in feature ? (feature.count === "N" ? Number.MAX_SAFE_INTEGER : feature.count) : 0;
  return count(first) - count(second) || Number(first.mode > second.mode) - Number(first.mode < second.mode);
}

/** The fewest changes that bring a model into the space. Empty when it lies there already. */
export function baseChanges(space: readonly Feature[], own: Structure): Path {
  if (contains(space, own)) return [];
  const preferences = (category: StructuralFeature["category"]): StructuralFeature[] => {
    const mine = own.filter((feature) => feature.category === category);
    const options = offered(space, { category });
    const kept = mine.filter((feature) => contains(space, [feature]));
    if (category !== "TRANSITS" && category !== "PERIPHERALS") return [...kept, ...options];
    const sorted = options.toSorted(byOption);
    return [...kept, ...sorted.filter(({ mode }) => mode === mine[0]?.mode), ...sorted];
  };
  for (const absorption of preferences("ABSORPTION")) {
    for (const transits of preferences("TRANSITS").filter((option) => !clash(absorption, option))) {
      const lag = preferences("LAGTIME").find(
        (option) => !clash(absorption, option) && !clash(transits, option),
      );
      if (!lag) continue;
      const [elimination, peripherals] = [preferences("ELIMINATION"), preferences("PERIPHERALS")];
      const base = [absorption, ...elimination.slice(0, 1), transits, ...peripherals.slice(0, 1), lag];
      return base.filter((feature) => !own.includes(feature));
    }
  }
  throw new InputError(
    "The search space holds no model: its absorption, transits and lag exclude each other.",
    {
      remedy:
        "Transits need first-order absorption and no lag; a lag needs FO or ZO absorption. Add TRANSITS(0) or LAGTIME(OFF).",
    },
  );
}

export function applyPath(base: Structure, path: Path): Structure {
  return base.map((own) => path.findLast(({ category }) => category === own.category) ?? own);
}

/** The features of the space that the base lacks, in the order in which they are tried. */
export function featuresToTry(space: readonly Feature[], base: Structure): StructuralFeature[] {
  return categories
    .flatMap((category) => offered(space, { category }).toSorted(byOption))
    .filter((feature) => featureKey(feature) !== "TRANSITS(0,NODEPOT)")
    .filter((feature) => !base.some((own) => isSameStructure(own, feature)));
}

/** Whether the `added` features, which end the path, go with the rest of the model. */
function isAllowed(base: Structure, path: Path, added: Path): boolean {
  const keys = path.map(featureKey);
  if (keys.includes("ABSORPTION(FO)") && keys.includes("TRANSITS(1,NODEPOT)")) return false;
  const structure = applyPath(base, path);
  return added.every((feature) => !structure.some((other) => clash(feature, other)));
}

/** Every combination with at most one feature of each category. The last category varies fastest. */
export function allCombinations(base: Structure, features: readonly StructuralFeature[]): Path[] {
  let paths: Path[] = [[]];
  for (const category of categories) {
    const options = offered(features, { category });
    paths = paths.flatMap((path) => [path, ...options.map((option) => [...path, option])]);
  }
  return paths.filter((path) => path.length > 0 && isAllowed(base, path, path));
}

/** What a stepwise search may add next. A path uses a category once, but peripherals go up count by count. */
export function nextFeatures(base: Structure, features: readonly StructuralFeature[], path: Path): Path {
  const steps = offered(path, { category: "PERIPHERALS" }).length;
  const nextPeripherals = offered(features, { category: "PERIPHERALS" })[steps];
  return features
    .filter((feature) =>
      feature.category === "PERIPHERALS" ? feature === nextPeripherals : offered(path, feature).length === 0,
    )
    .filter((feature) => isAllowed(base, [...path, feature], [feature]));
}

/** Groups the models that have the same features, each group with its lowest OFV first. Lone models lead. */
export function mergeEquivalent<Node extends { readonly path: Path; readonly result: FitResult }>(
  layer: readonly Node[],
): Node[][] {
  const bySet = new Map<string, Node[]>();
  for (const node of layer) {
    const key = node.path.map(featureKey).sort().join(";");
    bySet.set(key, [...(bySet.get(key) ?? []), node]);
  }
  const ofv = ({ result }: Node): number => (result.status === "fitted" ? result.ofv : Infinity);
  const groups = [...bySet.values()].map((group) => groupTies(group, ofv).flat());
  return [...groups.filter((group) => group.length === 1), ...groups.filter((group) => group.length > 1)];
}

/** Whether a structural search may give a model a parameter of this name. */
export function mayBeAdded(parameter: string): boolean {
  return /^(MAT|MDT|BETA|NTR|CL|CLMM|KE|KEMM|KM|[QV]P\d+|KCP\d+|KPC\d+)\d*$/.test(parameter);
}
