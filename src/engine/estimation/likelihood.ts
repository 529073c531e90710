import type { Model } from "../../model/model.ts";
import { Predictor } from "../prediction/predictor.ts";
import type { PlannedIndividual } from "../prediction/record-plan.ts";
import { type DataTerms, type Summation, summation } from "./data-terms.ts";

/** The data's part of an individual's objective, as a function of the etas. */
export class Likelihood {
  readonly predictor: Predictor;
  readonly etaCount: number;
  /** Whether V is held at its value for η = 0, as it is without interaction. */
  readonly freezesVariance: boolean;
  /** Whether a numerical solver is involved. Two values then compare only on one mesh: see `Predictor.remesh`. */
  readonly isNumerical: boolean;
  /** Runs of the model over one individual: the measure of work. */
  passes = 0;
  readonly #sum: Summation;
  readonly #zero: Float64Array;
  readonly #frozen: Float64Array;
  #isFrozen = false;
  #individual: PlannedIndividual;
  #parameters: Float64Array = new Float64Array(0);

  constructor(model: Model, interaction: boolean) {
    this.predictor = new Predictor(model, { kind: "likelihood" }, "observations");
    const { program, rows, individuals } = this.predictor;
    this.etaCount = program.etas.length;
    this.freezesVariance = !interaction && program.varianceDependsOnEtas;
    this.isNumerical = program.equations !== null;
    this.#sum = summation(this.etaCount, interaction && program.varianceDependsOnEtas);
    this.#zero = new Float64Array(this.etaCount);
    this.#frozen = new Float64Array(rows.length / program.rowLength);
    this.#individual = individuals[0]!;
  }

  select(individual: PlannedIndividual, parameters: Float64Array): void {
    this.#individual = individual;
    this.#parameters = parameters;
    this.#isFrozen = false;
  }

  /** False when the model or its terms are undefined at these etas. */
  at(etas: Float64Array, terms: DataTerms): boolean {
    const { predictor } = this;
    const { dv } = this.#individual;
    const { rows } = predictor;
    const { rowLength } = predictor.program;
    let predicted = false;
    if (this.freezesVariance && !this.#isFrozen) {
      if (!this.#predict(this.#zero, 1)) return false;
      for (let j = 0; j < dv.length; j++) this.#frozen[j] = rows[j * rowLength + 1]!;
      this.#isFrozen = true;
      predicted = !this.isNumerical && etas.every((value) => value === 0);
    }
    if (!predicted && !this.#predict(etas, 0)) return false;
    if (this.freezesVariance) for (let j = 0; j < dv.length; j++) rows[j * rowLength + 1] = this.#frozen[j]!;
    const { all } = terms;
    this.#sum(rows, dv, all);
    let total = 0;
    for (let i = 0; i < all.length; i++) total += all[i]!;
    return Number.isFinite(total);
  }

  #predict(etas: Float64Array, track: 0 | 1): boolean {
    this.passes++;
    this.predictor.track = track;
    return this.predictor.predict(this.#individual, this.#parameters, etas);
  }
}
