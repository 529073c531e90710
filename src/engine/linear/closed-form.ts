import { differentiator } from "../graph/derivative.ts";
import { Emitter, link, type Store } from "../graph/emit.ts";
import type { Node } from "../graph/graph.ts";
import { planBasis, plusOne } from "./basis.ts";
import { convolve, ladder } from "./convolution.ts";
import type { Counts, Expansion, Term } from "./expansion.ts";
import type { Structure } from "./structure.ts";

/** Carries the state forward in time, for some of the compartments. Its steps are rerun only as needed. */
export interface Stepper {
  /** The time to step goes into entry 0. */
  readonly table: Float64Array;
  /** After a change of time or rates. */
  basis(): void;
  /** After a change of state or rates. */
  load(): void;
  evaluate(): void;
  /** Writes the transition matrix of the last `basis`, leaving its structural zeros untouched. */
  transition(matrix: Float64Array): void;
}

/** Modes of one block that are relatively closer than this have weights too large to cancel accurately. */
const smallestGap = 1e-3;

/** V8 leaves very long functions unoptimised, so the rows of a long chain are spread over several. */
const termsPerFunction = 120;

/** Generates the code of an expansion, with derivatives, over the given rate constants and state. */
export class ClosedForm {
  /** Computes all that does not depend on time or state. False when two modes of a block coincide. */
  readonly prepare: () => boolean;
  readonly #structure: Structure;
  readonly #expansion: Expansion;
  readonly #state: Float64Array;
  readonly #constants: Float64Array;
  readonly #offsets = new Map<Node, number>();
  readonly #varying = new Set<Node>();

  constructor(structure: Structure, expansion: Expansion, rates: Float64Array, state: Float64Array) {
    this.#structure = structure;
    this.#expansion = expansion;
    this.#state = state;
    const { width } = structure;
    const { graph, inputs, decays, terms, neighbours } = expansion;
    const derivative = differentiator(graph, (input) => {
      const rate = inputs.indexOf(input);
      return structure.varies[rate] ? graph.input(`k[${rate * width}+e]`) : undefined;
    });
    const values: Store[] = [];
    const slopes: Store[] = [];
    for (const node of new Set([...decays, ...terms.map((term) => term.coefficient)])) {
      const offset = this.#offsets.size * width;
      this.#offsets.set(node, offset);
      values.push([`c[${offset}]`, node]);
      if (derivative(node) === graph.zero) continue;
      this.#varying.add(node);
      slopes.push([`c[${offset}+e]`, derivative(node)]);
    }
    const distinct = neighbours.map(
      ([fast, slow]) => `${this.#value(slow)}<${1 - smallestGap}*${this.#value(fast)}`,
    );
    const emitter = new Emitter();
    this.#constants = new Float64Array(this.#offsets.size * width);
    this.prepare = link(
      `return ()=>{${emitter.block(values)}\n${this.#eachEta(emitter.block(slopes))}\nreturn ${distinct.join("&&") || true};};`,
      { k: rates, c: this.#constants },
    );
  }

  /** A stepper that writes the given compartments into `target`, which may be the state itself. */
  stepper(rows: readonly number[], infusing: boolean, target: Float64Array): Stepper {
    const { size, width } = this.#structure;
    const { decays } = this.#expansion;
    const terms = this.#expansion.terms.filter(
      ({ to, from }) => rows.includes(to) && (infusing || from < size),
    );
    const varyingIn = (counts: Counts): number[] =>
      decays.flatMap((decay, rate) => (counts[rate] && this.#varying.has(decay) ? [rate] : []));
    const basis = planBasis(
      decays.length,
      terms.map(({ counts }) => counts),
      terms.flatMap(({ counts }) => varyingIn(counts).map((rate) => plusOne(counts, rate))),
    );

    // The terms of a row that share a convolution are loaded into one entry of b.
    let loaded = 0;
    const code = rows.map((row) => {
      const own = terms.filter(({ to }) => to === row);
      const groups = groupBy(own, ({ counts }) => `${counts}`).map((group) => ({
        group,
        counts: group[0]!.counts,
        at: width * loaded++,
      }));
      const weight = (counts: Counts): string => `w[${basis.slot(counts)}]`;
      const rates = [...new Set(groups.flatMap(({ counts }) => varyingIn(counts)))];
      const byRate = rates.map((rate) => {
        const parts = groups
          .filter(({ counts }) => counts[rate])
          .map(({ counts, at }) => `${counts[rate]}*b[${at}]*${weight(plusOne(counts, rate))}`);
        return `const j${rate}=${parts.join("+")};`;
      });
      const chainRule = rates.map((rate) => `-j${rate}*c[${this.#offsets.get(decays[rate]!)}+e]`).join("");
      return {
        length: own.length,
        load:
          groups
            .map(
              ({ group, at }) =>
                `b[${at}]=${group.map((term) => `${this.#value(term.coefficient)}*x[${term.from * width}]`).join("+")};`,
            )
            .join("\n") +
          this.#eachEta(
            groups
              .map(({ group, at }) => `b[${at}+e]=${group.map((term) => this.#slope(term)).join("+")};`)
              .join("\n"),
          ),
        evaluate: `{${groups.map(({ counts }, index) => `const w${index}=${weight(counts)};`).join("")}${byRate.join("\n")}
y[${row * width}]=${groups.map(({ at }, index) => `b[${at}]*w${index}`).join("+")};
${this.#eachEta(`y[${row * width}+e]=${groups.map(({ at }, index) => `b[${at}+e]*w${index}`).join("+")}${chainRule};`)}}`,
        transition: groupBy(
          own.filter(({ from }) => from < size),
          ({ from }) => `${from}`,
        )
          .map(
            (group) =>
              `p[${row * size + group[0]!.from}]=${group.map((term) => `${this.#value(term.coefficient)}*${weight(term.counts)}`).join("+")};`,
          )
          .join("\n"),
      };
    });

    let length = 0;
    const parts = groupBy(code, (row) => {
      length += row.length;
      return `${Math.floor(length / termsPerFunction)}`;
    });
    const steps = ["load", "evaluate", "transition"] as const;
    const body = (step: (typeof steps)[number], part: typeof code): string =>
      part.map((row) => row[step]).join("\n");
    const pieces =
      parts.length > 1
        ? steps.flatMap((step) =>
            parts.map((part, index) => `const ${step}${index}=(p)=>{${body(step, part)}};`),
          )
        : [];
    const methods = steps.map(
      (step) =>
        `${step}(p){${parts.length > 1 ? parts.map((_, index) => `${step}${index}(p);`).join("") : body(step, code)}}`,
    );
    const fetchRates = decays.map((decay, rate) => `w[${1 + rate}]=${this.#value(decay)};`).join("");
    return link(
      `${pieces.join("\n")}\nreturn {table:w,basis(){${fetchRates}\n${basis.source}},\n${methods.join(",\n")}};`,
      {
        c: this.#constants,
        x: this.#state,
        y: target,
        b: new Float64Array(loaded * width),
        w: new Float64Array(basis.tableSize),
        places: basis.places,
        ladder,
        convolve,
      },
    );
  }

  #value(node: Node): string {
    return node.kind === "constant" ? `${node.value}` : `c[${this.#offsets.get(node)}]`;
  }

  #slope({ coefficient, from }: Term): string {
    const at = from * this.#structure.width;
    const own = this.#varying.has(coefficient) ? `+c[${this.#offsets.get(coefficient)}+e]*x[${at}]` : "";
    return `${this.#value(coefficient)}*x[${at}+e]${own}`;
  }

  #eachEta(body: string): string {
    return `for(let e=1;e<${this.#structure.width};e++){${body}}`;
  }
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}
