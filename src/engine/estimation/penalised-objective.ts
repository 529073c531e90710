import { Matrix } from "ml-matrix";
import type { IndividualFit } from "../../model/fit-result.ts";
import type { Model } from "../../model/model.ts";
import type { Coordinates } from "./coordinates.ts";
import type { PopulationObjective, SearchPoint, SearchSlopes } from "./population.ts";
import { PriorPenalty } from "./prior-penalty.ts";

interface PenalisedPoint extends SearchPoint {
  readonly data: SearchPoint;
}

interface PenalisedSlopes extends SearchSlopes {
  readonly data: SearchSlopes;
  readonly priorHessian: Float64Array;
}

/** The data's objective plus the prior's penalty, which belongs to no individual's term. */
export class PenalisedObjective implements PopulationObjective {
  readonly coordinates: Coordinates;
  readonly isNumerical: boolean;
  readonly #data: PopulationObjective;
  readonly #penalty: PriorPenalty;

  constructor(model: Model, data: PopulationObjective) {
    this.coordinates = data.coordinates;
    this.isNumerical = data.isNumerical;
    this.#data = data;
    this.#penalty = new PriorPenalty(model, data.coordinates);
  }

  get evaluations(): number {
    return this.#data.evaluations;
  }

  evaluate(x: Float64Array, near?: PenalisedSlopes): PenalisedPoint {
    const data = this.#data.evaluate(x, near?.data);
    const ofv = data.ofv + this.#penalty.value(x);
    return { ...data, ofv: Number.isFinite(ofv) ? ofv : Infinity, data };
  }

  differentiate(point: PenalisedPoint): PenalisedSlopes {
    const data = this.#data.differentiate(point.data);
    const priorHessian = this.#penalty.hessian(point.x);
    return {
      point,
      gradient: this.#penalty.gradient(point.x).map((slope, c) => slope + data.gradient[c]!),
      scores: data.scores,
      stiffness: data.stiffness.map((value, c) => value + priorHessian[c * point.x.length + c]!),
      data,
      priorHessian,
    };
  }

  expectedHessian({ data, priorHessian }: PenalisedSlopes): Float64Array {
    return this.#data.expectedHessian(data).map((value, at) => value + priorHessian[at]!);
  }

  distrust(individual: number): void {
    this.#data.distrust(individual);
  }

  individuals({ data }: PenalisedPoint): IndividualFit[] {
    return this.#data.individuals(data);
  }

  explain({ data }: PenalisedPoint): string {
    return data.ofv === Infinity
      ? this.#data.explain(data)
      : "a matrix of the prior is not positive definite";
  }

  /**
   * The prior counts as an earlier study, whose gradient has twice its Hessian as variance. Without that, the
   * sandwich would give a standard error of zero to a parameter that only the prior determines.
   */
  scoreProducts({ data, gradient: { length }, priorHessian }: PenalisedSlopes): Matrix {
    return Matrix.from1DArray(length, length, priorHessian).mul(2).add(this.#data.scoreProducts(data));
  }

  information(x: Float64Array): Matrix | string {
    const data = this.#data.information(x);
    if (typeof data === "string") return data;
    return Matrix.from1DArray(x.length, x.length, this.#penalty.hessian(x)).div(2).add(data);
  }
}
