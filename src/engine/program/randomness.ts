import type { Expression } from "../../model/expression.ts";
import { type RandomBlock, triangleIndex } from "../../model/parameters.ts";
import { assignments, type Statement } from "../../model/statement.ts";
import { rewriteExpression } from "../../model/traverse.ts";

/** Stands among a variable's sources for any epsilon, and for any amount, which may depend on every eta. */
export const anyEpsilon = "#epsilon";
export const anyAmount = "#amount";

/** The time of a dose or a model time. It may depend on every eta too, but makes no variable random. */
export const stopTime = "#stop";

/** For each variable, the etas and other random sources that any of its assignments depends on. */
export type Sources = ReadonlyMap<string, ReadonlySet<string>>;

/** The random variables that can differ from zero. The others leave every sum and determinant. */
export function varyingVariables(blocks: readonly RandomBlock[]): string[] {
  return blocks.flatMap(({ variables, repeats, elements }) =>
    [variables, ...repeats].flatMap((set) =>
      set.filter((_, index) => elements[triangleIndex(index, index)]!.init !== 0),
    ),
  );
}

/** `given` are the variables that the engine sets. */
export function randomSources(statements: readonly Statement[], given: Sources = new Map()): Sources {
  const all = assignments(statements);
  const sources = new Map(all.map(({ target }) => [target, new Set<string>()]));
  for (const [name, own] of given) if (!sources.has(name)) sources.set(name, new Set(own));
  const direct = (node: Expression): Iterable<string> => {
    if (node.kind === "eta") return [node.name];
    if (node.kind === "epsilon") return [anyEpsilon];
    if (node.kind === "amount" || node.kind === "prediction") return [anyAmount];
    return (node.kind === "symbol" && sources.get(node.name)) || [];
  };
  // A value retained from the record before can come from a later line, hence the repeats.
  for (let grew = true; grew; ) {
    grew = false;
    for (const { target, value } of all) {
      const found = sources.get(target)!;
      const before = found.size;
      rewriteExpression(value, (node) => {
        for (const source of direct(node)) found.add(source);
        return node;
      });
      grew ||= found.size > before;
    }
  }
  return sources;
}
