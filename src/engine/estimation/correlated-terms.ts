import { cholesky, dot } from "../dense.ts";
import type { Predictor } from "../prediction/predictor.ts";
import type { PlannedIndividual } from "../prediction/record-plan.ts";
import { levelTwoGroups } from "../program/level-two.ts";
import { RowKind } from "../program/response.ts";
import type { DataTerms } from "./data-terms.ts";

/** A residual with less of its variance left to itself is a copy of the others, up to rounding. */
const leastOwnShare = 1e-13;

/**
 * The predictions of level-two records. Those of one record have the covariance R = H·Σ·Hᵀ = C·Cᵀ, and add
 * ln det R + rᵀ·R⁻¹·r to D. A change of their means and of R is standardised as C⁻¹·df and W = C⁻¹·dR·C⁻ᵀ, so that
 * the product of two changes is their information, dfᵀ·R⁻¹·df + ½·tr(R⁻¹·dR·R⁻¹·dR).
 */
export class CorrelatedTerms {
  /** The places in a row of H and of Σ·Hᵀ. */
  readonly slots: readonly number[];
  /** The most numbers that `standardise` writes. */
  readonly mostEntries: number;
  /** The first row of the level-two record whose R was last found singular. */
  singularRow = -1;
  /** Where each group's rows start in the predictor's output. */
  readonly #groups: ReadonlyMap<PlannedIndividual, readonly (readonly number[])[]>;
  readonly #n: number;
  readonly #epsilonCount: number;
  readonly #rowLength: number;
  readonly #interaction: boolean;
  /** The rows of the group at hand that are predictions. */
  readonly #members: Int32Array;
  #size = 0;
  readonly #factor: Float64Array;
  readonly #change: Float64Array;
  readonly #residuals: Float64Array;
  readonly #scores: Float64Array;
  readonly #columns: readonly Float64Array[];

  constructor({ program, individuals }: Predictor, starts: Int32Array, interaction: boolean) {
    const { epsilonCount, rowLength } = program;
    const n = program.width - 1;
    this.#n = n;
    this.#epsilonCount = epsilonCount;
    this.#rowLength = rowLength;
    this.#interaction = interaction;
    this.slots = Array.from({ length: epsilonCount }, (_, e) => [this.#h(e), this.#weighted(e)]).flat();
    this.#groups = new Map(
      individuals.map((individual) => [
        individual,
        levelTwoGroups(starts, individual.records).map((group) => group.map((row) => row * rowLength)),
      ]),
    );
    const sizes = [...this.#groups.values()].map((groups) => groups.map(({ length }) => length));
    const most = sizes.flat().reduce((a, b) => Math.max(a, b), 0);
    this.mostEntries = sizes
      .map((own) => own.reduce((sum, size) => sum + entries(size), 0))
      .reduce((a, b) => Math.max(a, b), 0);
    this.#members = new Int32Array(most);
    this.#factor = new Float64Array(most * most);
    this.#change = new Float64Array(most * most);
    this.#residuals = new Float64Array(most);
    this.#scores = new Float64Array(entries(most));
    this.#columns = Array.from({ length: n }, () => new Float64Array(entries(most)));
  }

  /** Takes the predictions of level-two records out of the sum of independent ones. */
  mark(rows: Float64Array, individual: PlannedIndividual): void {
    const kind = this.#rowLength - 1;
    for (const group of this.#groups.get(individual)!)
      for (const at of group)
        if (rows[at + kind] === RowKind.prediction) rows[at + kind] = RowKind.correlated;
  }

  /** False where an R is not positive definite. */
  add(rows: Float64Array, individual: PlannedIndividual, { all, slope, information }: DataTerms): boolean {
    const n = this.#n;
    const [r, scores, columns] = [this.#residuals, this.#scores, this.#columns];
    for (const group of this.#groups.get(individual)!) {
      if (!this.#load(rows, group)) return false;
      const m = this.#size;
      for (let a = 0; a < m; a++)
        r[a] = individual.dv[this.#members[a]! / this.#rowLength]! - rows[this.#members[a]!]!;
      this.#solve(r, 0, 1);
      for (let a = 0, at = m; a < m; a++) {
        all[0]! += 2 * Math.log(this.#factor[a * m + a]!) + r[a]! * r[a]!;
        scores[a] = -2 * r[a]!;
        for (let b = 0; b < a; b++) scores[at++] = -2 * r[a]! * r[b]!;
        scores[at++] = Math.SQRT2 * (1 - r[a]! * r[a]!);
      }
      const length = entries(m);
      for (let k = 0; k < n; k++) {
        this.#standardiseGroup(rows, k, columns[k]!, 0);
        slope[k]! += dot(scores, columns[k]!, length);
        for (let l = 0; l <= k; l++) {
          information[k * n + l]! += dot(columns[k]!, columns[l]!, length);
          information[l * n + k] = information[k * n + l]!;
        }
      }
    }
    return true;
  }

  /** Writes from `start` on the standardised change by one eta, or up to other rows. Returns where it ends. */
  standardise(
    rows: Float64Array,
    individual: PlannedIndividual,
    change: number | Float64Array,
    column: Float64Array,
    start: number,
  ): number {
    let end = start;
    for (const group of this.#groups.get(individual)!) {
      this.#load(rows, group);
      this.#standardiseGroup(rows, change, column, end);
      end += entries(this.#size);
    }
    return end;
  }

  /** The elements of R below its diagonal, by row number, for rows that are all predictions. */
  *covariances(rows: Float64Array, individual: PlannedIndividual): Iterable<[number, number, number]> {
    for (const group of this.#groups.get(individual)!) {
      this.#members.set(group);
      for (const [a, at] of group.entries())
        for (let b = 0; b < a; b++)
          yield [at / this.#rowLength, group[b]! / this.#rowLength, this.#product(rows, a, b, 0)];
    }
  }

  /** Sets the members and C. */
  #load(rows: Float64Array, group: readonly number[]): boolean {
    const [members, factor] = [this.#members, this.#factor];
    let m = 0;
    for (const at of group) if (rows[at + this.#rowLength - 1] === RowKind.correlated) members[m++] = at;
    this.#size = m;
    for (let a = 0; a < m; a++) for (let b = 0; b <= a; b++) factor[a * m + b] = this.#product(rows, a, b, 0);
    let isRegular = cholesky(factor, factor, m);
    for (let a = 0; a < m; a++)
      isRegular &&= factor[a * m + a]! ** 2 > leastOwnShare * rows[members[a]! + 1]!;
    if (!isRegular) this.singularRow = members[0]! / this.#rowLength;
    return isRegular;
  }

  #standardiseGroup(
    rows: Float64Array,
    by: number | Float64Array,
    column: Float64Array,
    start: number,
  ): void {
    const [m, members, w] = [this.#size, this.#members, this.#change];
    const isEta = typeof by === "number";
    for (let a = 0; a < m; a++)
      column[start + a] = isEta ? rows[members[a]! + 2 + by]! : by[members[a]!]! - rows[members[a]!]!;
    this.#solve(column, start, 1);
    if (isEta && !this.#interaction) {
      column.fill(0, start + m, start + entries(m));
      return;
    }
    for (let a = 0; a < m; a++) {
      for (let b = 0; b <= a; b++) {
        w[a * m + b] = w[b * m + a] = isEta
          ? this.#product(rows, a, b, 1 + by) + this.#product(rows, b, a, 1 + by)
          : this.#product(by, a, b, 0) - this.#product(rows, a, b, 0);
      }
    }
    for (let a = 0; a < m; a++) this.#solve(w, a * m, 1);
    for (let a = 0; a < m; a++) this.#solve(w, a, m);
    for (let a = 0, at = start + m; a < m; a++)
      for (let b = 0; b <= a; b++) column[at++] = w[a * m + b]! * (a === b ? Math.SQRT1_2 : 1);
  }

  /** Hₐ·Σ·Hᵦᵀ, with Hₐ itself at offset 0 and its derivative by eta k at 1 + k. */
  #product(rows: Float64Array, a: number, b: number, offset: number): number {
    let sum = 0;
    for (let e = 0; e < this.#epsilonCount; e++)
      sum += rows[this.#members[a]! + this.#h(e) + offset]! * rows[this.#members[b]! + this.#weighted(e)]!;
    return sum;
  }

  /** Multiplies by C⁻¹ in place. */
  #solve(values: Float64Array, start: number, stride: number): void {
    const m = this.#size;
    for (let a = 0; a < m; a++) {
      let sum = values[start + a * stride]!;
      for (let b = 0; b < a; b++) sum -= this.#factor[a * m + b]! * values[start + b * stride]!;
      values[start + a * stride] = sum / this.#factor[a * m + a]!;
    }
  }

  #h(epsilon: number): number {
    return 2 + 2 * this.#n + epsilon * (1 + this.#n);
  }

  #weighted(epsilon: number): number {
    return this.#h(this.#epsilonCount) + epsilon;
  }
}

/** The means and the lower triangle of R. */
function entries(size: number): number {
  return size + (size * (size + 1)) / 2;
}
