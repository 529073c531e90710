import { InputError } from "../../data/input-error.ts";
import { symbol } from "../../model/expression.ts";
import type { Model } from "../../model/model.ts";
import { exitTarget } from "../../model/statement.ts";
import { type Node, reachable } from "../graph/graph.ts";
import type { Lowering } from "./lower.ts";
import type { ModelGraph } from "./model-graph.ts";
import type { Home } from "./model-inputs.ts";
import { anyEpsilon } from "./randomness.ts";
import { modelTimeNumbers } from "./stop-slots.ts";

/** A value, to be stored with its derivatives from this offset of the memory on. */
export type Placed = readonly [offset: number, value: Node];

/** All that one block of generated code must work out. */
export class Block {
  readonly stored: Placed[];
  /** What goes elsewhere than into the memory: rows or slopes. */
  readonly results: readonly Node[];
  readonly exit: Node;

  constructor(stored: readonly Placed[], results: readonly Node[], exit: Node) {
    this.stored = [...stored];
    this.results = results;
    this.exit = exit;
  }

  get storedValues(): Node[] {
    return this.stored.map(([, value]) => value);
  }

  get nodes(): Node[] {
    return reachable([...this.storedValues, ...this.results, this.exit]);
  }
}

export interface Blocks {
  readonly pk: Block;
  readonly equations: Block;
  readonly error: Block;
  /** The homes that are read. */
  readonly live: readonly Home[];
  /** The input that holds the code of the individual's first EXIT; null for code without any. */
  readonly exit: Node | null;
}

/** Reserves the place of `Blocks.exit`. */
export function exitInput(code: ModelGraph): Node | null {
  const exits = [code.pk, code.equations, code.error].some(({ exit }) => exit !== code.graph.zero);
  return exits ? code.createHome(exitTarget) : null;
}

/** Adds to the system's values and the outputs every variable that they need from another block or record. */
export function gatherBlocks(
  code: ModelGraph,
  model: Model,
  needs: {
    readonly system: readonly Placed[];
    readonly outputs: readonly Node[];
    readonly exit: Node | null;
    /** Applied to what the error code keeps. */
    readonly settle: (node: Node) => Node;
  },
): Blocks {
  const { system, outputs, exit, settle } = needs;
  const pk = new Block(system, [], code.pk.exit);
  const equations = new Block([], code.slopes ?? [], code.equations.exit);
  const error = new Block([], outputs, settle(code.error.exit));
  const modelTimes = modelTimeNumbers(model).map((number) => code.read(symbol(`MTIME(${number})`)));
  const live = new Set<Home>();
  // A home that is read must be written, and what is written there may read further homes.
  for (let known = -1; known < live.size; ) {
    known = live.size;
    for (const node of [...modelTimes, ...pk.nodes, ...equations.nodes, ...error.nodes]) {
      const home = code.homes.get(node);
      if (!home || live.has(home)) continue;
      live.add(home);
      if (code.sources.get(home.name)!.has(anyEpsilon)) {
        throw new InputError(
          `${home.name} depends on an epsilon and is carried from one record to the next, which is not supported.`,
        );
      }
      const keep = (block: Block, { values }: Lowering, finish = (value: Node): Node => value): void => {
        if (values.has(home.name)) block.stored.push([home.offset, finish(values.get(home.name)!)]);
      };
      keep(pk, code.pk);
      keep(equations, code.equations);
      keep(error, code.error, settle);
    }
  }
  return { pk, equations, error, live: [...live], exit };
}
