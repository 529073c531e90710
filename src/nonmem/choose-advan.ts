import { isDeepStrictEqual } from "node:util";
import { type Flow, type System, timeSymbol } from "../model/compartments.ts";
import { add, amount, type Expression } from "../model/expression.ts";
import { hasEquations, rewriteExpression, systemReferences } from "../model/traverse.ts";
import { type Advan, advans, attributePrefixes, rateMeanings } from "./advans.ts";
import { outputSpellings } from "./output-compartment.ts";

/** How a system is put to NONMEM. */
export interface Kinetics {
  /** Absent for ADVAN5, and for those that take `$DES`. */
  readonly advan?: Advan;
  /** The number of the ADVAN that takes `$DES`. */
  readonly solver?: number;
  /** The system's compartments in NONMEM's order, but for the output. */
  readonly order: readonly string[];
  /** The output compartment, if the system has one. Its number comes after the others. */
  readonly output?: string;
  readonly defaultDose: string;
  /** The value that each of NONMEM's reserved names must have. */
  readonly bindings: ReadonlyMap<string, Expression>;
}

type Bindings = Map<string, Expression>;

/**
 * A ready-made ADVAN when the graph has its shape, else ADVAN5 for a linear one, else one that takes `$DES`.
 * Never ADVAN7: it needs distinct rates, and those of a transit chain are equal.
 */
export function chooseAdvan(system: System): Kinetics {
  const flows = mergeParallel(system.flows);
  const names = system.compartments.flatMap(({ name, collects }) => (collects ? [] : name));
  const collector = system.compartments.find(({ collects }) => collects);
  const output = collector && { output: collector.name };
  const isDynamic = hasEquations(system);
  const switched = names.filter(
    (name) =>
      system.switches?.some(({ compartment }) => compartment === name) ||
      system.compartments.some((one) => one.name === name && one.initiallyOff),
  );
  for (const advan of advans) {
    if (isDynamic ? advan.advan !== 10 || !hasOnlyFlows(system) : advan.advan === 10) continue;
    if (advan.compartments.length !== names.length || advan.flows.length !== flows.length) continue;
    for (const order of permutations(names)) {
      if (order[advan.compartments.indexOf("CENTRAL")] !== system.defaultObservation) continue;
      if (switched.some((name) => name !== order[advan.compartments.indexOf("DEPOT")])) continue;
      const basic = bindBasicParameters(advan, order, flows);
      if (!basic) continue;
      const bindings = new Map([...basic, ...attributeBindings(system, order, true)]);
      return { advan, order, ...output, defaultDose: order[0] ?? "", bindings };
    }
  }
  const rates = isDynamic ? [] : flows.map((flow) => [rateName(flow, names), flow.rate] as const);
  return {
    ...(isDynamic && { solver: system.equations?.advan ?? 13 }),
    order: names,
    ...output,
    defaultDose: system.doses.toSorted((a, b) => a.cmt - b.cmt)[0]?.compartment ?? names[0] ?? "",
    bindings: new Map([...rates, ...attributeBindings(system, names, false)]),
  };
}

function hasOnlyFlows(system: System): boolean {
  const { equations, compartments } = system;
  return (
    !equations?.advan &&
    !equations?.code.length &&
    !compartments.some(({ gain }) => gain) &&
    !systemReferences(system).some(({ kind, name }) => kind === "symbol" && name === timeSymbol)
  );
}

/** Whether NM-TRAN would give this name a meaning, or object to it, under these kinetics. */
export function isReserved(name: string, { advan, solver, order, output }: Kinetics): boolean {
  if (output !== undefined && /^(?:F0|FO|S0)$/.test(name)) return true;
  const [, index] = /^(?:ALAG|[FRDS])([1-9]\d*)$/.exec(name) ?? [];
  if (index !== undefined) return Number(index) <= order.length + 1 || name.startsWith("ALAG");
  if (solver) return ["SC", "A", "DADT", timeSymbol].includes(name);
  if (advan) return name === "SC" || advan.parameters.includes(name);
  return name === "SC" || rateMeanings(name, order.length).length + rateMeanings(name, 9).length > 0;
}

function mergeParallel(flows: readonly Flow[]): Flow[] {
  const merged = new Map<string, Flow>();
  for (const flow of flows) {
    const key = JSON.stringify([flow.from, flow.to]);
    const earlier = merged.get(key);
    merged.set(key, earlier ? { ...flow, rate: add(earlier.rate, flow.rate) } : flow);
  }
  return [...merged.values()];
}

function permutations(names: readonly string[]): string[][] {
  if (names.length === 0) return [[]];
  return names.flatMap((name, at) => permutations(names.toSpliced(at, 1)).map((rest) => [name, ...rest]));
}

function bindBasicParameters(
  advan: Advan,
  order: readonly string[],
  flows: readonly Flow[],
): Bindings | undefined {
  const own = (name: string | null): string | null => order[advan.compartments.indexOf(name ?? "")] ?? null;
  const bindings: Bindings = new Map();
  for (const pattern of advan.flows) {
    const flow = flows.find(({ from, to }) => from === own(pattern.from) && to === own(pattern.to));
    const rate = rewriteExpression(pattern.rate, (node) =>
      node.kind === "amount" ? amount(own(node.name) ?? "") : node,
    );
    if (!flow || !unify(rate, flow.rate, bindings, true)) return undefined;
  }
  return bindings;
}

/** A whole rate may be any expression, but a part only a variable: 1/MRT is no clearance over a volume. */
function unify(pattern: Expression, actual: Expression, bindings: Bindings, whole: boolean): boolean {
  if (pattern.kind === "symbol") {
    const bound = bindings.get(pattern.name) ?? actual;
    bindings.set(pattern.name, bound);
    return (whole || actual.kind === "symbol") && isDeepStrictEqual(bound, actual);
  }
  if (pattern.kind !== "binary" || actual.kind !== "binary") return isDeepStrictEqual(pattern, actual);
  return (
    pattern.operator === actual.operator &&
    unify(pattern.left, actual.left, bindings, false) &&
    unify(pattern.right, actual.right, bindings, false)
  );
}

function rateName({ from, to, rate }: Flow, order: readonly string[]): string {
  const ends = [order.indexOf(from) + 1, to === null ? 0 : order.indexOf(to) + 1];
  if (rate.kind === "symbol" && isDeepStrictEqual(rateMeanings(rate.name, order.length), [ends]))
    return rate.name;
  return `K${ends.join(order.length < 9 ? "" : "T")}`;
}

function attributeBindings(system: System, order: readonly string[], hasCentral: boolean): Bindings {
  const bindings: Bindings = new Map();
  for (const [index, name] of order.entries()) {
    const compartment = system.compartments.find((one) => one.name === name);
    const isCentral = hasCentral && name === system.defaultObservation;
    for (const [attribute, prefix] of Object.entries(attributePrefixes)) {
      const value = compartment?.[attribute as keyof typeof attributePrefixes];
      if (!value) continue;
      const keepsSc = isCentral && attribute === "scale" && value.kind === "symbol" && value.name === "SC";
      bindings.set(keepsSc ? "SC" : `${prefix}${index + 1}`, value);
    }
    if (compartment?.initialAmount) bindings.set(`A_0(${index + 1})`, compartment.initialAmount);
  }
  const collector = system.compartments.find(({ collects }) => collects);
  for (const attribute of ["collects", "scale"] as const) {
    const value = collector?.[attribute];
    if (!value || (value.kind === "number" && value.value === 1)) continue;
    const spellings = outputSpellings(attribute, order.length);
    const own = spellings.find((name) => value.kind === "symbol" && value.name === name);
    bindings.set(own ?? spellings[0] ?? "", value);
  }
  return bindings;
}
