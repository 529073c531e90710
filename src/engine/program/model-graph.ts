import { findColumn } from "../../data/dataset.ts";
import { InputError } from "../../data/input-error.ts";
import { compartmentAttributes, timeSymbol } from "../../model/compartments.ts";
import type { Reference } from "../../model/expression.ts";
import type { Model } from "../../model/model.ts";
import { listParameters, type RandomBlock, randomVariables, triangleIndex } from "../../model/parameters.ts";
import { assign, type Statement } from "../../model/statement.ts";
import { differentiator } from "../graph/derivative.ts";
import type { Store } from "../graph/emit.ts";
import { Graph, type Node } from "../graph/graph.ts";
import { isDynamic, lowerSlopes } from "./dynamics.ts";
import { Lowering, type Scope } from "./lower.ts";
import { anyAmount, randomSources } from "./randomness.ts";
import { isSupplied, observedColumn } from "./supplied-columns.ts";

export const attributeVariable = (attribute: string, compartment: number): string =>
  `#${attribute}${compartment}`;
export const flowVariable = (flow: number): string => `#flow${flow}`;

/** The random variables that can differ from zero. The others leave every sum and determinant. */
export function varyingVariables(blocks: readonly RandomBlock[]): string[] {
  return blocks.flatMap(({ variables, repeats, elements }) =>
    [variables, ...repeats].flatMap((set) =>
      set.filter((_, index) => elements[triangleIndex(index, index)]!.init !== 0),
    ),
  );
}

/** A variable's place in memory: its value, then its derivative for each eta. */
export interface Home {
  readonly name: string;
  readonly offset: number;
}

/**
 * A model's code as one graph. Its inputs are reads of three arrays: `m` (parameters, etas, epsilons, and the
 * homes of variables that outlive a block), `d` (the data, from offset `r`) and `a` (amounts).
 */
export class ModelGraph {
  readonly graph = new Graph();
  readonly etas: readonly string[];
  readonly epsilons: readonly string[];
  readonly parameters: readonly string[];
  /** One for the value and one for each derivative. */
  readonly width: number;
  readonly sources: ReadonlyMap<string, ReadonlySet<string>>;
  readonly pk: Lowering;
  /** The system's own code, which runs at each instant. */
  readonly equations: Lowering;
  /** dA/dt of each compartment. Null where the PK code gives the rate constants of linear flows. */
  readonly slopes: readonly Node[] | null;
  /** The time, which the equations find after the amounts. */
  readonly time: Node;
  readonly error: Lowering;
  readonly columns = new Map<Node, string>();
  readonly homes = new Map<Node, Home>();
  readonly amounts = new Map<Node, number>();
  /** Differentiates by one eta each. */
  readonly byEta: readonly ((node: Node) => Node)[];
  readonly #model: Model;
  readonly #symbols = new Map<string, Node>();
  /** For an input that is a derivative, the input that is its value. */
  readonly #owners = new Map<Node, Node>();
  #size: number;

  constructor(model: Model, { derivatives }: { readonly derivatives: boolean }) {
    this.#model = model;
    this.etas = varyingVariables(model.omega);
    this.epsilons = randomVariables(model.sigma);
    this.parameters = listParameters(model).map(({ name }) => name);
    this.width = derivatives ? 1 + this.etas.length : 1;
    this.#size = this.parameters.length + this.etas.length + this.epsilons.length;
    const pk = [...model.pk, ...systemAssignments(model)];
    const { system } = model;
    const equations = system?.equations?.code ?? [];
    this.sources = randomSources([...pk, ...equations, ...model.error]);
    this.pk = new Lowering(
      this.graph,
      this.#scope(() => true),
    ).run(pk);
    // Where the PK code assigns to a column's name, the error code sees that value and not the data's.
    for (const name of this.pk.values.keys())
      if (findColumn(model.dataset, name)) this.#symbols.set(name, this.#createHome(name));
    const later = this.#scope((name) => !this.pk.values.has(name));
    this.time = this.graph.input(`a[${(system?.compartments.length ?? 0) * this.width}]`);
    this.equations = new Lowering(this.graph, {
      ...later,
      read: (reference) =>
        reference.kind === "symbol" && reference.name === timeSymbol ? this.time : this.read(reference),
      hasRoundedAmounts: true,
    }).run(equations);
    this.slopes = system && isDynamic(system) ? lowerSlopes(this.graph, this.equations, system) : null;
    this.error = new Lowering(this.graph, {
      ...later,
      read: (reference) => this.#atRecord(reference) ?? this.read(reference),
    }).run(model.error);
    this.byEta = this.etas
      .slice(0, this.width - 1)
      .map((_, k) => differentiator(this.graph, (input) => this.#seed(input, k)));
  }

  /** The length of `m` so far. */
  get size(): number {
    return this.#size;
  }

  /** Reserves room in `m` for a value and its derivatives. */
  allocate(): number {
    this.#size += this.width;
    return this.#size - this.width;
  }

  /** Writes a value and its derivatives side by side into an array of the generated code. */
  stores(array: string, offset: number, value: Node): Store[] {
    return [value, ...this.byEta.map((derivative) => derivative(value))].map(
      (node, k): Store => [`${array}[${offset + k}]`, node],
    );
  }

  /** Whether the input can change between two records: an amount, the time, or what the equations retain. */
  changesInTime(node: Node): boolean {
    const input = this.#owners.get(node) ?? node;
    return (
      input === this.time ||
      this.amounts.has(input) ||
      this.equations.values.has(this.homes.get(input)?.name ?? "")
    );
  }

  read({ kind, name }: Reference): Node {
    const slot = (names: readonly string[], first: number): Node => {
      if (!names.includes(name)) throw new InputError(`The model uses ${name}, which it does not define.`);
      return this.graph.input(`m[${first + names.indexOf(name)}]`);
    };
    switch (kind) {
      case "symbol":
        return this.#readSymbol(name);
      case "amount":
        return this.#readAmount(name);
      case "eta":
        return this.etas.includes(name) || !randomVariables(this.#model.omega).includes(name)
          ? slot(this.etas, this.parameters.length)
          : this.graph.zero;
      case "epsilon":
        return slot(this.epsilons, this.parameters.length + this.etas.length);
      default:
        return slot(this.parameters, 0);
    }
  }

  #scope(ownsVariable: (name: string) => boolean): Scope {
    return {
      read: (reference) => this.read(reference),
      prediction: () => this.#prediction(),
      zeroUnlessAssigned: (name) => ownsVariable(name) && !!this.sources.get(name)?.size,
    };
  }

  /** The error code sees a variable of the equations as it is at the record's time. */
  #atRecord({ kind, name }: Reference): Node | undefined {
    const value = kind === "symbol" ? this.equations.values.get(name) : undefined;
    return value && this.graph.substitution(new Map([[this.time, this.#readSymbol("TIME")]]))(value);
  }

  #readSymbol(name: string): Node {
    const known = this.#symbols.get(name);
    if (known) return known;
    const isColumn = findColumn(this.#model.dataset, name) || isSupplied(name);
    if (!isColumn && !this.sources.has(name)) {
      throw new InputError(`The model uses ${name}, which is neither a variable nor a column.`);
    }
    const node = isColumn ? this.graph.input(`d[r+${this.columns.size}]`) : this.#createHome(name);
    if (isColumn) this.columns.set(node, name);
    this.#symbols.set(name, node);
    return node;
  }

  #createHome(name: string): Node {
    const offset = this.allocate();
    const node = this.graph.input(`m[${offset}]`);
    this.homes.set(node, { name, offset });
    return node;
  }

  #readAmount(name: string): Node {
    const index =
      this.#model.system?.compartments.findIndex((compartment) => compartment.name === name) ?? -1;
    if (index < 0) throw new InputError(`The model uses the amount in ${name}, which is not a compartment.`);
    const node = this.graph.input(`a[${index * this.width}]`);
    this.amounts.set(node, index);
    return node;
  }

  #prediction(): Node {
    const { graph } = this;
    const system = this.#model.system!;
    const scaled = (name: string): [index: number, value: Node] => {
      const index = system.compartments.findIndex((compartment) => compartment.name === name);
      const scale = system.compartments[index]?.scale
        ? this.#readSymbol(attributeVariable("scale", index))
        : graph.one;
      return [index, graph.divide(this.#readAmount(name), scale)];
    };
    const others = new Set(system.observations.map((route) => route.compartment));
    others.delete(system.defaultObservation);
    return [...others].map(scaled).reduce((rest, [index, value]) => {
      return graph.select(
        graph.operator("==", this.#readSymbol(observedColumn), graph.constant(index)),
        value,
        rest,
      );
    }, scaled(system.defaultObservation)[1]);
  }

  #seed(input: Node, k: number): Node | undefined {
    const derivative = (code: string): Node => {
      this.#owners.set(this.graph.input(code), input);
      return this.graph.input(code);
    };
    const home = this.homes.get(input);
    if (home) {
      const sources = this.sources.get(home.name)!;
      const varies = sources.has(this.etas[k]!) || sources.has(anyAmount);
      return varies ? derivative(`m[${home.offset + 1 + k}]`) : undefined;
    }
    const compartment = this.amounts.get(input);
    if (compartment !== undefined) return derivative(`a[${compartment * this.width + 1 + k}]`);
    return input === this.read({ kind: "eta", name: this.etas[k]! }) ? this.graph.one : undefined;
  }
}

/** The system's expressions as variables at the end of the PK code, under names that no user can write. */
function systemAssignments({ system }: Model): Statement[] {
  if (!system) return [];
  return [
    ...(isDynamic(system) ? [] : system.flows).map((flow, index) => assign(flowVariable(index), flow.rate)),
    ...system.compartments.flatMap((compartment, index) =>
      compartmentAttributes.flatMap((attribute) => {
        const value = compartment[attribute];
        return value ? [assign(attributeVariable(attribute, index), value)] : [];
      }),
    ),
  ];
}
