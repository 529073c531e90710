import { apply, cholesky, choleskySolve, dot, product, whiten } from "../dense.ts";
import type { PlannedIndividual } from "../prediction/record-plan.ts";
import { RowKind } from "../program/response.ts";
import { DataTerms } from "./data-terms.ts";
import type { Direction } from "./directions.ts";
import type { Likelihood } from "./likelihood.ts";
import type { Point } from "./point.ts";

/**
 * The Hessian that the objective would have on average, were the model linear in its etas about their present
 * values. Unlike the outer product of the individuals' gradients, it stays right in scale at poor estimates,
 * and it is not singular when there are fewer individuals than parameters.
 *
 * With Z the derivatives of the standardised means and variances, and P = M − M·L·A⁻¹·Lᵀ·M, an individual adds
 * 2·(Zᵀ·Z less what the etas absorb) for thetas and sigmas, and tr(P·dΩ·P·dΩ) for omegas.
 */
export class ExpectedHessian {
  readonly #likelihood: Likelihood;
  readonly #n: number;
  readonly #linearised: boolean;
  readonly #terms: DataTerms;

  constructor(likelihood: Likelihood, linearised: boolean) {
    this.#likelihood = likelihood;
    this.#n = likelihood.etaCount;
    this.#linearised = linearised;
    this.#terms = new DataTerms(this.#n);
  }

  /** An individual counts as often as its weight says. */
  at(point: Point, directions: readonly Direction[], weights?: Float64Array): Float64Array {
    const n = this.#n;
    const size = directions.length;
    const { individuals, rows, program } = this.#likelihood.predictor;
    const hessian = new Float64Array(size * size);
    const fixedEffects = [...directions.keys()].filter(
      (c) => directions[c]!.parameters || directions[c]!.eta >= 0,
    );
    const omegas = [...directions.keys()].filter((c) => directions[c]!.factorEntries.length > 0);
    const vectors = (count: number, length: number): Float64Array[] =>
      Array.from({ length: count }, () => new Float64Array(length));
    const mostEntries =
      (2 * rows.length) / program.rowLength + (this.#likelihood.correlated?.mostEntries ?? 0);
    const columns = vectors(n + fixedEffects.length, mostEntries);
    const [crosses, absorbed] = [vectors(columns.length, n), vectors(columns.length, n)];
    const changes = omegas.map((c) => omegaChange(point.factor, directions[c]!, n));
    const weighted = vectors(omegas.length, n * n);
    const [square, spare, precision] = [
      new Float64Array(n * n),
      new Float64Array(n * n),
      new Float64Array(n * n),
    ];
    const [etas, u] = [new Float64Array(n), new Float64Array(n)];
    const moves = fixedEffects.map((c) => directions[c]!);
    const base = new Float64Array(rows.length);

    for (const [i, individual] of individuals.entries()) {
      const weight = weights?.[i] ?? 1;
      if (weight === 0) continue;
      for (let k = 0; k < n; k++) u[k] = this.#linearised ? 0 : point.modes[i * n + k]!;
      apply(point.factor, u, etas, n);
      const length = individual.dv.length && this.#fill(columns, base, individual, point, etas, moves);
      if (length === 0) continue;
      for (let a = 0; a < n; a++) {
        for (let b = 0; b <= a; b++)
          precision[a * n + b] = precision[b * n + a] = dot(columns[a]!, columns[b]!, length);
      }
      whiten(precision, point.factor, 1, spare, square, n);
      cholesky(square, square, n);
      for (let a = 0; a < columns.length; a++) {
        const cross = crosses[a]!;
        for (let k = 0; k < n; k++) u[k] = dot(columns[k]!, columns[a]!, length);
        for (let k = 0; k < n; k++) {
          cross[k] = 0;
          for (let j = k; j < n; j++) cross[k]! += point.factor[j * n + k]! * u[j]!;
          absorbed[a]![k] = cross[k]!;
        }
        choleskySolve(square, absorbed[a]!, n);
      }
      for (let a = 0; a < fixedEffects.length; a++) {
        for (let b = 0; b < fixedEffects.length; b++) {
          const information =
            dot(columns[n + a]!, columns[n + b]!, length) - dot(crosses[n + a]!, absorbed[n + b]!, n);
          hessian[fixedEffects[a]! * size + fixedEffects[b]!]! += 2 * weight * information;
        }
      }
      for (let a = 0; a < n; a++)
        for (let b = 0; b < n; b++) precision[a * n + b]! -= dot(crosses[a]!, absorbed[b]!, n);
      for (let a = 0; a < omegas.length; a++) product(precision, changes[a]!, weighted[a]!, n);
      for (let a = 0; a < omegas.length; a++) {
        for (let b = 0; b < omegas.length; b++)
          hessian[omegas[a]! * size + omegas[b]!]! += weight * traceOfProduct(weighted[a]!, weighted[b]!, n);
      }
    }
    return hessian;
  }

  /**
   * Writes Z's columns, first the etas' and then the moves': for each observation df/√V and dV/(√2·V).
   * Returns their length, which is 0 where the model is undefined.
   */
  #fill(
    columns: readonly Float64Array[],
    base: Float64Array,
    individual: PlannedIndividual,
    point: Point,
    etas: Float64Array,
    moves: readonly Direction[],
  ): number {
    const n = this.#n;
    const likelihood = this.#likelihood;
    const { rows, program } = likelihood.predictor;
    const count = individual.dv.length;
    likelihood.select(individual, point.parameters);
    if (!likelihood.at(etas, this.#terms)) return 0;
    for (let at = 0; at < count * program.rowLength; at++) base[at] = rows[at]!;
    let length = 2 * count;
    for (let a = 0; a < columns.length; a++) {
      const move = a < n ? null : moves[a - n]!;
      const column = columns[a]!;
      if (move?.parameters) {
        likelihood.select(individual, move.parameters);
        if (!likelihood.at(etas, this.#terms)) return 0;
      }
      const eta = move ? move.eta : a;
      const rate = move ? (eta < 0 ? 1 / move.step : move.etaRate) : 1;
      for (let j = 0, at = 0; j < count; j++, at += program.rowLength) {
        const variance = base[at + 1]!;
        const byMean = eta < 0 ? rows[at]! - base[at]! : base[at + 2 + eta]!;
        const byVariance =
          eta < 0 ? rows[at + 1]! - variance : likelihood.freezesVariance ? 0 : base[at + 2 + n + eta]!;
        const kind = likelihood.hasKinds ? base[at + program.rowLength - 1] : RowKind.prediction;
        const counts = kind !== RowKind.correlated && variance > 0 && variance < Infinity;
        column[2 * j] = counts ? (rate * byMean) / Math.sqrt(variance) : 0;
        column[2 * j + 1] = kind === RowKind.prediction ? (rate * byVariance * Math.SQRT1_2) / variance : 0;
      }
      if (!likelihood.correlated) continue;
      length = likelihood.correlated.standardise(base, individual, eta < 0 ? rows : eta, column, 2 * count);
      for (let at = 2 * count; at < length; at++) column[at]! *= rate;
    }
    return length;
  }
}

/** dΩ = dL·Lᵀ + L·dLᵀ */
function omegaChange(factor: Float64Array, { factorEntries }: Direction, n: number): Float64Array {
  const change = new Float64Array(n * n);
  for (const { row, column, rate } of factorEntries) {
    for (let k = 0; k < n; k++) {
      change[row * n + k]! += rate * factor[k * n + column]!;
      change[k * n + row]! += rate * factor[k * n + column]!;
    }
  }
  return change;
}

function traceOfProduct(a: Float64Array, b: Float64Array, n: number): number {
  let sum = 0;
  for (let i = 0; i < n; i++) for (let k = 0; k < n; k++) sum += a[i * n + k]! * b[k * n + i]!;
  return sum;
}
