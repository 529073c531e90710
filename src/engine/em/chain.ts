import { dot } from "../dense.ts";
import type { Random } from "../random.ts";
import { type ConditionalDensity, type Normal, place, standardise } from "./conditional-density.ts";

/** The degrees of freedom of the t distribution that proposes independent draws. */
const freedom = 6;

/** A Markov chain of one individual's whitened etas. The density must be that individual's in every call. */
export class Chain {
  u: Float64Array;
  #value = Infinity;
  #normal: Normal;
  #trial: Float64Array;
  #sweeps = 0;
  readonly #z: Float64Array;
  readonly #density: ConditionalDensity;
  readonly #random: Random;

  /** `normal` is near the conditional distribution, and the chain starts at its centre. */
  constructor(density: ConditionalDensity, normal: Normal, random: Random) {
    this.#density = density;
    this.#normal = normal;
    this.#random = random;
    this.u = normal.centre.slice();
    this.#trial = normal.centre.slice();
    this.#z = normal.centre.slice();
    this.#value = density.at(this.u);
  }

  /** After the estimates have changed. The chain moves with the normal, unless that has leapt to another mode. */
  follow(normal: Normal): void {
    const before = this.#value;
    standardise(this.#normal, this.u, this.#z);
    place(normal, this.#z, 0, this.#trial);
    this.#normal = normal;
    const moved = this.#density.at(this.#trial);
    this.#value = moved < before + 10 ? Infinity : this.#density.at(this.u);
    if (moved < this.#value) this.#accept(moved);
    if (this.#value < Infinity) return;
    this.u.set(normal.centre);
    this.#value = this.#density.at(this.u);
  }

  /** Metropolis-Hastings steps of four kinds. The draws from Ω and the long single steps can reach other modes. */
  sweep(): void {
    const n = this.u.length;
    if (n === 0) return;
    const random = this.#random;
    const z = this.#z;
    const tail = (): number => (freedom + n) * Math.log1p(dot(z, z, n) / freedom);

    for (let k = 0; k < n; k++) this.#trial[k] = random.normal();
    this.#propose(dot(this.#trial, this.#trial, n) - dot(this.u, this.u, n));

    for (let draw = 0; draw < 2; draw++) {
      standardise(this.#normal, this.u, z);
      const before = tail();
      let product = 1;
      for (let k = 0; k < freedom / 2; k++) product *= 1 - random.uniform();
      const scale = Math.sqrt(freedom / (-2 * Math.log(product)));
      for (let k = 0; k < n; k++) z[k] = scale * random.normal();
      place(this.#normal, z, 0, this.#trial);
      this.#propose(tail() - before);
    }

    const stride = (2.4 / Math.sqrt(n)) * Math.exp(random.normal() / 2);
    for (let k = 0; k < n; k++) z[k] = stride * random.normal();
    place({ centre: this.u, factor: this.#normal.factor }, z, 0, this.#trial);
    this.#propose(0);

    for (let turn = 0; turn < Math.ceil(n / 2); turn++) {
      const k = this.#sweeps++ % n;
      // From about the conditional standard deviation up to that of the population.
      const length = 1.5 * this.#normal.factor[k * n + k]! ** random.uniform();
      this.#trial.set(this.u);
      this.#trial[k]! += length * random.normal();
      this.#propose(0);
    }
  }

  /** `correction` is −2·ln of the chance to propose the trial, over that to propose the way back. */
  #propose(correction: number): void {
    const value = this.#density.at(this.#trial);
    if (value - this.#value - correction < -2 * Math.log(this.#random.uniform())) this.#accept(value);
  }

  #accept(value: number): void {
    [this.u, this.#trial] = [this.#trial, this.u];
    this.#value = value;
  }
}
