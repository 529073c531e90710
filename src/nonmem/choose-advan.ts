import { isDeepStrictEqual } from "node:util";
import type { Flow, System } from "../model/compartments.ts";
import { add, type Expression } from "../model/expression.ts";
import { type Advan, advans, attributePrefixes, rateMeanings } from "./advans.ts";

/** How a system is put to NONMEM. */
export interface Kinetics {
  /** Absent for ADVAN5. */
  readonly advan?: Advan;
  /** The system's compartments in NONMEM's order. */
  readonly order: readonly string[];
  readonly defaultDose: string;
  /** The value that each of NONMEM's reserved names must have. */
  readonly bindings: ReadonlyMap<string, Expression>;
}

type Bindings = Map<string, Expression>;

/**
 * A ready-made ADVAN when the graph has its shape, and ADVAN5 otherwise.
 * Never ADVAN7: it needs distinct rates, and those of a transit chain are equal.
 */
export function chooseAdvan(system: System): Kinetics {
  const flows = mergeParallel(system.flows);
  const names = system.compartments.map((compartment) => compartment.name);
  for (const advan of advans) {
    if (advan.compartments.length !== names.length || advan.flows.length !== flows.length) continue;
    for (const order of permutations(names)) {
      if (order[advan.compartments.indexOf("CENTRAL")] !== system.defaultObservation) continue;
      const basic = bindBasicParameters(advan, order, flows);
      if (!basic) continue;
      const bindings = new Map([...basic, ...attributeBindings(system, order, true)]);
      return { advan, order, defaultDose: order[0] ?? "", bindings };
    }
  }
  const rates = flows.map((flow) => [rateName(flow, names), flow.rate] as const);
  return {
    order: names,
    defaultDose: system.doses.toSorted((a, b) => a.cmt - b.cmt)[0]?.compartment ?? names[0] ?? "",
    bindings: new Map([...rates, ...attributeBindings(system, names, false)]),
  };
}

/** Whether NM-TRAN would give this name a meaning, or object to it, under these kinetics. */
export function isReserved(name: string, { advan, order }: Kinetics): boolean {
  const [, index] = /^(?:ALAG|[FRDS])([1-9]\d*)$/.exec(name) ?? [];
  if (index !== undefined) return Number(index) <= order.length + 1 || name.startsWith("ALAG");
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
    if (!flow || !unify(pattern.rate, flow.rate, bindings, true)) return undefined;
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
  return bindings;
}
