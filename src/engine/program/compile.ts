import { InputError } from "../../data/input-error.ts";
import { eta, theta } from "../../model/expression.ts";
import type { Model } from "../../model/model.ts";
import { CodeCache } from "../graph/code-cache.ts";
import { Emitter, link, type Store } from "../graph/emit.ts";
import { type Node, reachable } from "../graph/graph.ts";
import { type CompiledEquations, EquationSource } from "../ode/equation-source.ts";
import { type Home, ModelGraph } from "./model-graph.ts";
import { outputNodes, type Purpose, withoutEpsilons } from "./outputs.ts";
import { anyEpsilon } from "./randomness.ts";
import { findShifts, type Shift } from "./shifts.ts";
import { layOutSystem, type SystemSlots } from "./system-slots.ts";

interface Code {
  /** Parameters, etas, epsilons, then the variables' homes. Shared by all users of the same code. */
  readonly memory: Float64Array;
  pk(data: Float64Array, record: number): void;
  /** Works out what the equations take from the PK code and the record. */
  derive(data: Float64Array, record: number): void;
  error(data: Float64Array, record: number, amounts: Float64Array, rows: Float64Array, row: number): void;
  /** Null unless the system needs a numerical solver. */
  readonly equations: CompiledEquations | null;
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
  /** The same for `derive`, which also runs after the PK code. */
  readonly equationInputs: readonly string[] | null;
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
  const retained: [offset: number, value: Node][] = [];
  const live = new Set<Home>();
  const pkRoots = (): Node[] => pkValues.map(([, value]) => value);
  const errorRoots = (): Node[] => [...outputs, ...errorValues.map(([, value]) => value)];
  const equationRoots = (): Node[] => [...(code.slopes ?? []), ...retained.map(([, value]) => value)];
  for (let known = -1; known < live.size; ) {
    known = live.size;
    for (const node of reachable([...pkRoots(), ...equationRoots(), ...errorRoots()])) {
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
      if (code.equations.values.has(home.name))
        retained.push([home.offset, code.equations.values.get(home.name)!]);
      if (late) errorValues.push([home.offset, settle(late)]);
    }
  }

  const stores = (values: readonly (readonly [number, Node])[]): Store[] =>
    values.flatMap(([offset, value]) => code.stores("m", offset, value));
  const solved =
    system?.isLinear === false ? new EquationSource(code, retained, model.system!.equations?.digits) : null;
  const rowStores = outputs.map((node, index): Store => [`rows[row+${index}]`, node]);
  const source = `const m=new Float64Array(${code.size}),c=new Float64Array(${solved?.constants.length ?? 0});
return {memory:m,constants:c,
pk(d,r){${new Emitter().block(stores(pkValues))}},
derive(d,r){${new Emitter().block([...stores(system?.derived ?? []), ...(solved?.constants ?? [])])}},
error(d,r,a,rows,row){${new Emitter().block([...rowStores, ...stores(errorValues)])}}};`;

  const pkNodes = reachable(pkRoots());
  const errorNodes = reachable(errorRoots());
  const equationNodes = reachable(equationRoots());
  const everything = new Set([...pkNodes, ...equationNodes, ...errorNodes]);
  const pkHomes = pkNodes.flatMap((node) => code.homes.get(node)?.name ?? []);
  const isSetLater = (name: string): boolean =>
    code.error.values.has(name) || code.equations.values.has(name);
  const pkRemembers =
    pkHomes.some((name) => code.pk.assignedAfterRead.has(name) || isSetLater(name)) ||
    [...live].some(({ name }) => code.pk.values.has(name) && isSetLater(name));
  const equationsRemember = equationNodes.some((node) =>
    code.error.values.has(code.homes.get(node)?.name ?? ""),
  );
  const parameters = code.parameters.map((name) => code.read(theta(name)));
  const etaCount = code.etas.length;
  const valueRoots = [
    ...pkRoots(),
    ...equationRoots(),
    ...outputs.slice(0, 2),
    ...errorValues.map(([, value]) => value),
  ];
  const { memory, pk, derive, error, equations } = compiled.get(source + (solved?.key ?? ""), () => {
    const linked = link<Omit<Code, "equations"> & { constants: Float64Array }>(source, {});
    return { ...linked, equations: solved?.link(linked.memory, linked.constants) ?? null };
  });
  return {
    memory,
    pk,
    derive,
    error,
    equations,
    parameterCount: parameters.length,
    etas: code.etas,
    epsilonCount: code.epsilons.length,
    width: code.width,
    rowLength: outputs.length,
    columns: [...code.columns.values()],
    pkInputs: pkRemembers ? null : pkNodes.flatMap((node) => code.columns.get(node) ?? []),
    equationInputs: equationsRemember ? null : equationNodes.flatMap((node) => code.columns.get(node) ?? []),
    errorRemembers: errorValues.length > 0,
    system: system && {
      rates: system.slots.rates,
      collector: system.slots.collector,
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
