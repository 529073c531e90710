import type { Matrix } from "ml-matrix";
import type { IndividualFit } from "../../model/fit-result.ts";
import { likeliestSubpopulation, subpopulationModel } from "../../model/mixture.ts";
import { eventsOf, type Model } from "../../model/model.ts";
import type { EstimationStep } from "../../model/steps.ts";
import { MixtureShares } from "../mixture-shares.ts";
import type { Coordinates } from "./coordinates.ts";
import type { Point, Slopes } from "./point.ts";
import type { PopulationObjective, SearchPoint, SearchSlopes } from "./population.ts";
import { SinglePopulation, scoreProducts } from "./single-population.ts";

interface MixturePoint extends SearchPoint {
  /** One for each subpopulation, up to the first that is undefined. */
  readonly parts: readonly Point[];
  /** For each subpopulation, each individual's probability of it given the data. */
  readonly weights: readonly Float64Array[];
  /** As `MixtureShares.at` gives them. */
  readonly shares: Float64Array | string;
}

interface MixtureSlopes extends SearchSlopes {
  readonly point: MixturePoint;
  readonly parts: readonly Slopes[];
  /** For each coordinate that `$MIX` reads, ∂ ln p/∂x in the order of the shares. */
  readonly shareRates: ReadonlyMap<number, Float64Array>;
}

/** An individual's term is −2·ln Σ pₖ·exp(−OBJₖ/2), with OBJₖ its term as a member of subpopulation k. */
export class MixtureObjective implements PopulationObjective {
  readonly coordinates: Coordinates;
  readonly isNumerical: boolean;
  evaluations = 0;
  readonly #parts: readonly SinglePopulation[];
  readonly #shares: MixtureShares;
  readonly #individualCount: number;

  constructor(model: Model, step: EstimationStep) {
    this.#shares = new MixtureShares(model);
    this.#parts = Array.from(
      { length: this.#shares.count },
      (_, k) => new SinglePopulation(subpopulationModel(model, k + 1), step),
    );
    this.#individualCount = eventsOf(model).individuals.length;
    this.coordinates = this.#parts[0]!.coordinates;
    this.isNumerical = this.#parts.some(({ isNumerical }) => isNumerical);
  }

  evaluate(x: Float64Array, near?: MixtureSlopes): MixturePoint {
    this.evaluations++;
    const { count } = this.#shares;
    const shares = this.#shares.at(this.coordinates.values(x).parameters);
    const ofvs = new Float64Array(this.#individualCount);
    const weights = this.#parts.map(() => new Float64Array(ofvs.length));
    const parts: Point[] = [];
    const point = { x, ofv: Infinity, ofvs, parts, weights, shares };
    if (typeof shares === "string") return point;
    for (const [k, part] of this.#parts.entries()) {
      parts.push(part.evaluate(x, near?.parts[k]));
      if (parts[k]!.ofv === Infinity) return point;
    }
    for (let i = 0; i < ofvs.length; i++) {
      const terms = parts.map((part, k) => part.ofvs[i]! - 2 * Math.log(shares[i * count + k]!));
      // Taken relative to the least, since a rich individual's likelihoods underflow.
      const least = Math.min(...terms);
      const likelihoods = terms.map((term) => Math.exp((least - term) / 2));
      const total = likelihoods.reduce((sum, likelihood) => sum + likelihood);
      for (let k = 0; k < count; k++) weights[k]![i] = likelihoods[k]! / total;
      ofvs[i] = least - 2 * Math.log(total);
    }
    // A subpopulation that an individual is hardly in adds nothing to its term.
    const flat = new Set(
      parts.flatMap((part, k) => [...(part.flat ?? [])].filter((i) => weights[k]![i]! > 0.01)),
    );
    return { ...point, flat, ofv: ofvs.reduce((sum, term) => sum + term, 0) };
  }

  /** An individual's score is Σ wₖ·(gₖ − 2·∂ ln pₖ/∂x). */
  differentiate(point: MixturePoint): MixtureSlopes {
    this.evaluations++;
    const { count } = this.#shares;
    const size = point.x.length;
    const parts = this.#parts.map((part, k) => part.differentiate(point.parts[k]!));
    const shareRates = this.#shareRates(point);
    const scores = new Float64Array(point.ofvs.length * size);
    const [gradient, stiffness] = [new Float64Array(size), new Float64Array(size)];
    for (let c = 0; c < size; c++) {
      const rates = shareRates.get(c);
      for (let i = 0; i < point.ofvs.length; i++) {
        let score = 0;
        for (let k = 0; k < count; k++) {
          const weight = point.weights[k]![i]!;
          if (weight > 0)
            score += weight * (parts[k]!.scores[i * size + c]! - 2 * (rates?.[i * count + k] ?? 0));
        }
        scores[i * size + c] = score;
        gradient[c]! += score;
        stiffness[c]! += (score * score) / 2;
      }
    }
    return { point, gradient, scores, stiffness, parts, shareRates };
  }

  /** That of the data with the memberships known, averaged over them. It overstates where they are in doubt. */
  expectedHessian({ point, gradient, parts, shareRates }: MixtureSlopes): Float64Array {
    const { count } = this.#shares;
    const size = gradient.length;
    const hessian = new Float64Array(size * size);
    for (const [k, part] of this.#parts.entries()) {
      // The curvature that the gradient lends to a variance's coordinate counts once.
      const slopes = { ...parts[k]!, gradient: k === 0 ? gradient : new Float64Array(size) };
      for (const [at, value] of part.expectedHessian(slopes, point.weights[k]).entries())
        hessian[at]! += value;
      for (const [a, first] of shareRates) {
        for (const [b, second] of shareRates) {
          for (const [i, weight] of point.weights[k]!.entries())
            hessian[a * size + b]! += 2 * weight * first[i * count + k]! * second[i * count + k]!;
        }
      }
    }
    return hessian;
  }

  distrust(individual: number): void {
    for (const part of this.#parts) part.distrust(individual);
  }

  individuals({ ofvs, parts, weights }: MixturePoint): IndividualFit[] {
    const members = this.#parts.map((part, k) => part.individuals(parts[k]!));
    return members[0]!.map(({ id }, i) => {
      const subpopulations = members.map((fits, k) => ({
        probability: weights[k]![i]!,
        etas: fits[i]!.etas,
        ofv: fits[i]!.ofv,
      }));
      const { etas } = subpopulations[likeliestSubpopulation(subpopulations) - 1]!;
      return { id, etas, ofv: ofvs[i]!, subpopulations };
    });
  }

  explain({ shares, parts }: MixturePoint): string {
    if (typeof shares === "string") return shares;
    return `in subpopulation ${parts.length}, ${this.#parts[parts.length - 1]!.explain(parts.at(-1)!)}`;
  }

  scoreProducts(slopes: MixtureSlopes): Matrix {
    return scoreProducts(slopes);
  }

  information(): string {
    return "the expected information is not available for a mixture";
  }

  /** By central differences, or one-sided ones at the edge of where the shares are probabilities. */
  #shareRates({ x, shares }: MixturePoint): Map<number, Float64Array> {
    const rates = new Map<number, Float64Array>();
    if (typeof shares === "string") return rates;
    for (const [c, unit] of this.coordinates.units(x).entries()) {
      if (!this.#shares.usedParameters.has(this.coordinates.parameterIndices[c]!)) continue;
      const [above, below] = [1e-6 * unit, -1e-6 * unit].map((move) => {
        const moved = this.#shares.at(this.coordinates.values(x.with(c, x[c]! + move)).parameters);
        return typeof moved === "string" ? { move: 0, shares } : { move, shares: moved };
      });
      const step = above!.move - below!.move;
      rates.set(
        c,
        shares.map((share, at) => share && (above!.shares[at]! - below!.shares[at]!) / (step * share)),
      );
    }
    return rates;
  }
}
