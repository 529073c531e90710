import { copy } from "../dense.ts";
import type { OdeSystem } from "../ode/ode-system.ts";
import { PivotedLu } from "../pivoted-lu.ts";
import type { DosingCycle, PeriodicSolver } from "./dosing-cycle.ts";
import type { Dose } from "./record-plan.ts";

const mostCycles = 60;

/** Newton's last correction, relative to the amounts. What it leaves is far smaller, as differences need. */
const tolerance = 1e-9;

/** Nearer to 1 than this, the share of an amount that outlasts a cycle is taken to be all of it. */
const leastLoss = 1e-8;

/**
 * The periodic state of differential equations, by Newton's method on x = Φ(x). The same matrix I − ∂Φ/∂x
 * corrects the derivatives by the etas. Every cycle repeats the steps of the one before, so Φ is smooth.
 */
export class NonlinearSteadyState implements PeriodicSolver {
  readonly #system: OdeSystem;
  readonly #collector: number;
  readonly #lu: PivotedLu;
  readonly #image: Float64Array;
  readonly #correction: Float64Array;
  #firstStep = 0;

  constructor(system: OdeSystem, collector: number) {
    const { size, width } = system.structure;
    this.#system = system;
    this.#collector = collector;
    this.#lu = new PivotedLu(size);
    this.#image = new Float64Array(size * width);
    this.#correction = new Float64Array(size * width);
  }

  /** `x` comes with the initial amounts, from which a turnover model can start and zero cannot. */
  solve(cycle: DosingCycle, dose: Dose, x: Float64Array): string | null {
    const { size, width } = this.#system.structure;
    const image = this.#image;
    const correction = this.#correction;
    this.#firstStep = this.#system.mesh.position;
    let [before, isStale] = [Infinity, true];
    for (let count = 0; count < mostCycles; count++) {
      const fault = this.#run(cycle, dose, x);
      if (fault !== null) return fault;
      copy(this.#system.state, image, image.length);
      if (count === 0) {
        x.set(image);
        continue;
      }
      const failure = isStale ? this.#differentiate(cycle, dose, x) : null;
      if (failure !== null) return failure;
      for (let i = 0; i < x.length; i++) correction[i] = image[i]! - x[i]!;
      this.#lu.solve(correction, 0, width, width);
      let [change, length] = [0, 1];
      for (let i = 0; i < size * width; i += width) {
        const scale = Math.max(Math.abs(x[i]!), Math.abs(image[i]!), 1e-9 * this.#largest(image));
        // The derivatives settle one cycle after the values.
        for (let e = 0; e < width; e++)
          if (correction[i + e] !== 0)
            change = Math.max(change, Math.abs(correction[i + e]!) / (scale + Math.abs(x[i + e]!)));
        if (x[i]! > 1e-3 * scale && image[i]! > 0 && x[i]! + correction[i]! < 0)
          length = Math.min(length, (-0.9 * x[i]!) / correction[i]!);
      }
      if (!(change < Infinity)) break;
      for (let i = 0; i < x.length; i++) x[i]! += length * correction[i]!;
      if (change < tolerance) return null;
      isStale = !isStale ? change > 0.05 * before : change > 0.3;
      before = change;
    }
    return "there is no steady state, as the doses exceed what can be eliminated or a compartment never empties";
  }

  #run(cycle: DosingCycle, dose: Dose, start: Float64Array): string | null {
    const { state, structure, mesh } = this.#system;
    mesh.position = this.#firstStep;
    const fault = cycle.run(dose, start);
    if (this.#collector >= 0)
      state.fill(0, this.#collector * structure.width, (this.#collector + 1) * structure.width);
    return fault;
  }

  #largest(amounts: Float64Array): number {
    let largest = 0;
    for (let i = 0; i < amounts.length; i += this.#system.structure.width)
      largest = Math.max(largest, Math.abs(amounts[i]!));
    return largest;
  }

  /** Factorises I − ∂Φ/∂x, from differences. */
  #differentiate(cycle: DosingCycle, dose: Dose, x: Float64Array): string | null {
    const { state, structure } = this.#system;
    const { size, width } = structure;
    const { matrix } = this.#lu;
    const largest = this.#largest(this.#image) || 1;
    for (let column = 0; column < size; column++) {
      const value = x[column * width]!;
      x[column * width] = value + 1e-6 * Math.max(Math.abs(value), 1e-3 * largest);
      const step = x[column * width]! - value;
      const fault = this.#run(cycle, dose, x);
      x[column * width] = value;
      if (fault !== null) return fault;
      for (let row = 0; row < size; row++)
        matrix[row * size + column] =
          (row === column ? 1 : 0) - (state[row * width]! - this.#image[row * width]!) / step;
      // A constant amount stays as it is, and one that only grows never converges.
      if (Math.abs(matrix[column * size + column]!) < leastLoss) matrix[column * size + column] = 1;
    }
    this.#lu.factorise();
    return null;
  }
}
