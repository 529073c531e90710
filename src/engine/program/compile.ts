import { InputError } from "../../data/input-error.ts";
import { eta, theta } from "../../model/expression.ts";
import type { Model } from "../../model/model.ts";
import { CodeCache } from "../graph/code-cache.ts";
import { Emitter, link, type Store } from "../graph/emit.ts";
import { type Node, reachable } from "../graph/graph.ts";
import { type Home, ModelGraph } from "./model-graph.ts";
import { outputNodes, type Purpose, withoutEpsilons } from "./outputs.ts";
import { anyEpsilon } from "./randomness.ts";
import { findShifts, type Shift } from "./shifts.ts";
import { layOutSystem, type SystemSlots } from "./system-slots.ts";

interface Code {
  /** Parameters, etas, epsilons, then the variables' homes. Shared by all users of the same code. */
  readonly memory: Float64Array;
  pk(data: Float64Array, record: number): void;
  error(data: Float64Array, record: number, amounts: Float64Array, rows: Float64Array, row: number): void;
}

/** A model's code, compiled, with what the engine must know to run it no more often than needed. */
export interface Program extends Code {
  readonly parameterCount: number;
  readonly etas: readonly string[];
  readonly epsilonCount: number;
  readonly width: number;
  readonly rowLength: number;
  /** The columns of the data array, in order. */
  readonly columns: readonly string[];
  /** The PK code must run again when one of these changes; null when it must run on every record. */
  readonly pkInputs: readonly string[] | null;
  /** Whether the error code carries values from one record to the next. */
  readonly errorRemembers: boolean;
  readonly system: SystemSlots | null;
  /** The indices of the parameters that the code reads. */
  readonly usedParameters: ReadonlySet<number>;
  readonly shifts: ReadonlyMap<number, Shift>;
  readonly varianceDependsOnEtas: boolean;
}

const compiled = new CodeCache<Code>();

export function compile(model: Model, purpose: Purpose): Program {
  const code = new ModelGraph(model, { derivatives: purpose.kind !== "values" });
  const outputs = outputNodes(code, model, purpose);
  const system = model.system && layOutSystem(code, model.system);
  const settle = purpose.kind === "values" ? (node: Node): Node => node : withoutEpsilons(code);

  // A home that is read must be written, and what is written there may read further homes.
  const pkValues = [...(system?.values ?? [])];
  const errorValues: [offset: number, value: Node][] = [];
  const live = new Set<Home>();
  const pkRoots = (): Node[] => pkValues.map(([, value]) => value);
  const errorRoots = (): Node[] => [...outputs, ...errorValues.map(([, value]) => value)];
  for (let known = -1; known < live.size; ) {
    known = live.size;
    for (const node of reachable([...pkRoots(), ...errorRoots()])) {
      const home = code.homes.get(node);
      if (!home || live.has(home)) continue;
      live.add(home);
      if (code.sources.get(home.name)!.has(anyEpsilon)) {
        throw new InputError(
          `${home.name} depends on an epsilon and is carried from one record to the next, which is not supported.`,
        );
      }
      const [early, late] = [code.pk.values.get(home.name), code.error.values.get(home.name)];
      if (early) pkValues.push([home.offset, early]);
      if (late) errorValues.push([home.offset, settle(late)]);
    }
  }

  const stores = (values: readonly (readonly [number, Node])[]): Store[] =>
    values.flatMap(([offset, value]) =>
      [value, ...code.byEta.map((derivative) => derivative(value))].map(
        (node, k): Store => [`m[${offset + k}]`, node],
      ),
    );
  const rowStores = outputs.map((node, index): Store => [`rows[row+${index}]`, node]);
  const source = `const m=new Float64Array(${code.size});
return {memory:m,
pk(d,r){${new Emitter().block(stores(pkValues))}},
error(d,r,a,rows,row){${new Emitter().block([...rowStores, ...stores(errorValues)])}}};`;

  const pkNodes = reachable(pkRoots());
  const errorNodes = reachable(errorRoots());
  const everything = new Set([...pkNodes, ...errorNodes]);
  const pkHomes = pkNodes.flatMap((node) => code.homes.get(node)?.name ?? []);
  const pkRemembers =
    pkHomes.some((name) => code.pk.assignedAfterRead.has(name) || code.error.values.has(name)) ||
    [...live].some(({ name }) => code.pk.values.has(name) && code.error.values.has(name));
  const parameters = code.parameters.map((name) => code.read(theta(name)));
  const etaCount = code.etas.length;
  const valueRoots = [...pkRoots(), ...outputs.slice(0, 2), ...errorValues.map(([, value]) => value)];
  const { memory, pk, error } = compiled.get(source, () => link<Code>(source, {}));
  return {
    memory,
    pk,
    error,
    parameterCount: parameters.length,
    etas: code.etas,
    epsilonCount: code.epsilons.length,
    width: code.width,
    rowLength: outputs.length,
    columns: [...code.columns.values()],
    pkInputs: pkRemembers ? null : pkNodes.flatMap((node) => code.columns.get(node) ?? []),
    errorRemembers: errorValues.length > 0,
    system: system && {
      rates: system.slots.rates,
      compartments: system.slots.compartments,
      structure: {
        ...system.slots.structure,
        seen: errorNodes.flatMap((node) => code.amounts.get(node) ?? []),
      },
    },
    usedParameters: new Set(parameters.flatMap((node, index) => (everything.has(node) ? [index] : []))),
    shifts: findShifts(
      valueRoots,
      parameters,
      code.etas.map((name) => code.read(eta(name))),
    ),
    varianceDependsOnEtas: outputs
      .slice(2 + etaCount, 2 + 2 * etaCount)
      .some((node) => node !== code.graph.zero),
  };
}
