import type { Model } from "../../model/model.ts";
import type { EstimationStep } from "../../model/steps.ts";
import { createRandom } from "../random.ts";
import { isMisfit, lagStarts } from "./lag-starts.ts";
import type { Likelihood } from "./likelihood.ts";
import type { ModeSearch } from "./mode-search.ts";

/** Every draw costs one pass, and a search some twenty: only so many of the lowest are searched from. */
const mostSearched = 3;
/** A given eta further out than this many standard deviations belongs to other estimates. */
const furthest = 100;

/**
 * Seeks an individual's mode from zero, from `$ETAS`, from `MCETA`'s draws, and after a gross misfit from other
 * lag times, and keeps the lowest l.
 *
 * An individual's draws of u are the same at all estimates, and no start comes from an earlier point of the search,
 * so the mode depends on the model and the estimates alone.
 */
export class EtaStarts {
  readonly #search: ModeSearch;
  readonly #likelihood: Likelihood;
  readonly #lagStarts: readonly Float64Array[];
  readonly #n: number;
  readonly #given: readonly Float64Array[];
  readonly #drawCount: number;
  readonly #seed: number;
  readonly #draws: Float64Array[][] = [];

  constructor(
    search: ModeSearch,
    likelihood: Likelihood,
    model: Model,
    { etaStarts = 0, seed = 0 }: Pick<EstimationStep, "etaStarts" | "seed">,
  ) {
    const { etas } = likelihood.predictor.program;
    const { initialEtas } = model;
    this.#likelihood = likelihood;
    this.#lagStarts = lagStarts(model, etas);
    this.#search = search;
    this.#n = etas.length;
    this.#given = (initialEtas?.individuals ?? []).map((values) =>
      Float64Array.from(etas, (name) => values[name] ?? 0),
    );
    // Without given etas, NONMEM's first further start is the last iteration's. A draw takes its place.
    this.#drawCount = etas.length === 0 ? 0 : Math.max(0, etaStarts - (initialEtas ? 1 : 0));
    this.#seed = seed;
  }

  /** Leaves the selected individual's mode in the search. False where no start is defined. */
  seek(i: number, factor: Float64Array): boolean {
    const search = this.#search;
    const found = search.fromZero(factor);
    const { dv } = this.#likelihood.predictor.individuals[i]!;
    const isCaught = this.#lagStarts.length > 0 && (!found || isMisfit(this.#likelihood, dv, search.here));
    if (this.#drawCount === 0 && this.#given.length === 0 && !isCaught) return found;
    const draws = this.#drawsOf(i)
      .map((u) => ({ u, value: search.valueAt(factor, u) }))
      .filter(({ value }) => value < Infinity)
      .sort((a, b) => a.value - b.value)
      .slice(0, mostSearched)
      .map(({ u }) => u);
    return search.improve(
      factor,
      [...this.#givenFor(i, factor), ...draws, ...(isCaught ? this.#lagStarts : [])],
      found,
    );
  }

  #drawsOf(i: number): Float64Array[] {
    if (!this.#draws[i]) {
      const { normal } = createRandom(this.#seed, "eta-starts", i);
      this.#draws[i] = Array.from({ length: this.#drawCount }, () => new Float64Array(this.#n).map(normal));
    }
    return this.#draws[i];
  }

  /** Solves L·u = η. */
  #givenFor(i: number, factor: Float64Array): Float64Array[] {
    const n = this.#n;
    const u = this.#given[this.#given.length === 1 ? 0 : i]?.slice();
    if (!u?.some((value) => value !== 0)) return [];
    for (let k = 0; k < n; k++) {
      for (let j = 0; j < k; j++) u[k]! -= factor[k * n + j]! * u[j]!;
      u[k]! /= factor[k * n + k]!;
      if (!(Math.abs(u[k]!) < furthest)) u[k] = 0;
    }
    return [u];
  }
}
