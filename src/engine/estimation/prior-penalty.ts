import { Matrix } from "ml-matrix";
import type { Model } from "../../model/model.ts";
import { listParameters, triangleIndex } from "../../model/parameters.ts";
import { type BlockPrior, priorInForce, type ThetaPrior } from "../../model/prior.ts";
import type { Coordinates } from "./coordinates.ts";
import { invert } from "./invert.ts";

/** One prior at some parameters. The derivatives are along changes of all the parameters. */
interface Term {
  readonly value: number;
  slope(change: Float64Array): number;
  /** The second derivative that it has at its own minimum, which is never negative. */
  curvature(first: Float64Array, second: Float64Array): number;
}

type TermAt = (parameters: Float64Array) => Term;

const undefinedTerm: Term = { value: Infinity, slope: () => Number.NaN, curvature: () => Number.NaN };

/** What `$PRIOR NWPRI` adds to the OFV: −2·ln of the prior's density, less all that no parameter changes. */
export class PriorPenalty {
  readonly #coordinates: Coordinates;
  readonly #terms: readonly TermAt[];

  constructor(model: Model, coordinates: Coordinates) {
    const { thetas, blocks = [] } = priorInForce(model) ?? {};
    this.#coordinates = coordinates;
    this.#terms = [
      ...(thetas ? [normalTerm(model, thetas)] : []),
      ...blocks.map((block) => wishartTerm(model, block)),
    ];
  }

  /** Infinity where a block with a prior is singular. */
  value(x: Float64Array): number {
    return this.#sum(this.#at(x), ({ value }) => value);
  }

  gradient(x: Float64Array): Float64Array {
    const terms = this.#at(x);
    return Float64Array.from(this.#coordinates.rates(x), (rate) =>
      this.#sum(terms, (term) => term.slope(rate)),
    );
  }

  /** A positive semidefinite stand-in, which is exact at the prior's mode. By rows. */
  hessian(x: Float64Array): Float64Array {
    const terms = this.#at(x);
    const rates = this.#coordinates.rates(x);
    return Float64Array.from(
      rates.flatMap((first) =>
        rates.map((second) => this.#sum(terms, (term) => term.curvature(first, second))),
      ),
    );
  }

  #at(x: Float64Array): Term[] {
    const { parameters } = this.#coordinates.values(x);
    return this.#terms.map((term) => term(parameters));
  }

  #sum(terms: readonly Term[], part: (term: Term) => number): number {
    return terms.reduce((sum, term) => sum + part(term), 0);
  }
}

/** (θ − μ)ᵀ·C⁻¹·(θ − μ) */
function normalTerm(model: Model, { thetas, means, covariance }: ThetaPrior): TermAt {
  const known = thetas.map((name) => model.thetas.findIndex((theta) => theta.name === name));
  const precision = invert(
    square([...thetas.keys()], (row, column) => covariance[triangleIndex(row, column)]!),
  )?.inverse;
  const pick = (values: Float64Array): number[] => known.map((index) => values[index]!);
  return (parameters) => {
    if (!precision) return undefinedTerm;
    const form = (left: number[], right: number[]): number =>
      left.reduce((sum, a, i) => sum + a * right.reduce((row, b, j) => row + precision.get(i, j) * b, 0), 0);
    const distance = pick(parameters).map((value, i) => value - means[i]!);
    return {
      value: form(distance, distance),
      slope: (change) => 2 * form(distance, pick(change)),
      curvature: (first, second) => 2 * form(pick(first), pick(second)),
    };
  };
}

/** ν·(tr(Ψ·Ω⁻¹) + ln det Ω): what ν more individuals would add, were their etas known and of covariance Ψ. */
function wishartTerm(model: Model, { variables, mode, degreesOfFreedom }: BlockPrior): TermAt {
  const all = listParameters(model);
  const indexOf = (row: number, column: number): number =>
    all.findIndex(
      ({ variables: pair }) =>
        (pair?.[0] === variables[row] && pair?.[1] === variables[column]) ||
        (pair?.[1] === variables[row] && pair?.[0] === variables[column]),
    );
  // A variance that is fixed at zero has no density.
  const kept = [...variables.keys()].filter((at) => (all[indexOf(at, at)]?.init ?? 0) > 0);
  const indices = square(kept, indexOf);
  const scale = square(kept, (row, column) => mode[triangleIndex(row, column)]!);
  const block = (values: Float64Array): Matrix =>
    square([...kept.keys()], (row, column) => values[indices.get(row, column)] ?? 0);
  return (parameters) => {
    const inverted = invert(block(parameters));
    if (!inverted) return undefinedTerm;
    const ratio = inverted.inverse.mmul(scale);
    const relative = (change: Float64Array): Matrix => inverted.inverse.mmul(block(change));
    return {
      value: degreesOfFreedom * (ratio.trace() + inverted.logDeterminant),
      slope: (change) => degreesOfFreedom * (relative(change).trace() - relative(change).mmul(ratio).trace()),
      curvature: (first, second) => degreesOfFreedom * relative(first).mmul(relative(second)).trace(),
    };
  };
}

function square(places: readonly number[], element: (row: number, column: number) => number): Matrix {
  const elements = places.flatMap((row) => places.map((column) => element(row, column)));
  return Matrix.from1DArray(places.length, places.length, elements);
}
