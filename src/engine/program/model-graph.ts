import { findColumn } from "../../data/dataset.ts";
import { InputError } from "../../data/input-error.ts";
import { compartmentAttributes } from "../../model/compartments.ts";
import { builtInSymbols, type Reference } from "../../model/expression.ts";
import type { Model } from "../../model/model.ts";
import { listParameters, type RandomBlock, randomVariables, triangleIndex } from "../../model/parameters.ts";
import { assign, type Statement } from "../../model/statement.ts";
import { differentiator } from "../graph/derivative.ts";
import { Graph, type Node } from "../graph/graph.ts";
import { Lowering, type Scope } from "./lower.ts";
import { anyAmount, randomSources } from "./randomness.ts";

/** The record's observed compartment, as a column of its own. */
export const observedColumn = "#observed";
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
  readonly error: Lowering;
  readonly columns = new Map<Node, string>();
  readonly homes = new Map<Node, Home>();
  readonly amounts = new Map<Node, number>();
  /** Differentiates by one eta each. */
  readonly byEta: readonly ((node: Node) => Node)[];
  readonly #model: Model;
  readonly #symbols = new Map<string, Node>();
  #size: number;

  constructor(model: Model, { derivatives }: { readonly derivatives: boolean }) {
    this.#model = model;
    this.etas = varyingVariables(model.omega);
    this.epsilons = randomVariables(model.sigma);
    this.parameters = listParameters(model).map(({ name }) => name);
    this.width = derivatives ? 1 + this.etas.length : 1;
    this.#size = this.parameters.length + this.etas.length + this.epsilons.length;
    const pk = [...model.pk, ...systemAssignments(model)];
    this.sources = randomSources([...pk, ...model.error]);
    this.pk = new Lowering(
      this.graph,
      this.#scope(() => true),
    ).run(pk);
    // Where the PK code assigns to a column's name, the error code sees that value and not the data's.
    for (const name of this.pk.values.keys())
      if (findColumn(model.dataset, name)) this.#symbols.set(name, this.#createHome(name));
    this.error = new Lowering(
      this.graph,
      this.#scope((name) => !this.pk.values.has(name)),
    ).run(model.error);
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

  #readSymbol(name: string): Node {
    const known = this.#symbols.get(name);
    if (known) return known;
    const isColumn =
      findColumn(this.#model.dataset, name) || builtInSymbols.includes(name) || name === observedColumn;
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
    const home = this.homes.get(input);
    if (home) {
      const sources = this.sources.get(home.name)!;
      const varies = sources.has(this.etas[k]!) || sources.has(anyAmount);
      return varies ? this.graph.input(`m[${home.offset + 1 + k}]`) : undefined;
    }
    const compartment = this.amounts.get(input);
    if (compartment !== undefined) return this.graph.input(`a[${compartment * this.width + 1 + k}]`);
    return input === this.read({ kind: "eta", name: this.etas[k]! }) ? this.graph.one : undefined;
  }
}

/** The system's expressions as variables at the end of the PK code, under names that no user can write. */
function systemAssignments({ system }: Model): Statement[] {
  if (!system) return [];
  return [
    ...system.flows.map((flow, index) => assign(flowVariable(index), flow.rate)),
    ...system.compartments.flatMap((compartment, index) =>
      compartmentAttributes.flatMap((attribute) => {
        const value = compartment[attribute];
        return value ? [assign(attributeVariable(attribute, index), value)] : [];
      }),
    ),
  ];
}
