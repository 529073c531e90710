import { copy } from "../dense.ts";
import type { LinearSystem } from "../linear/linear-system.ts";
import type { DosingCycle, PeriodicSolver } from "./dosing-cycle.ts";
import type { Dose } from "./record-plan.ts";

/**
 * The periodic state x of a linear system. One cycle started from nothing gives b, and x = Φ·x + b;
 * its derivatives follow from (I − Φ)·dx = dΦ·x + db.
 */
export class LinearSteadyState implements PeriodicSolver {
  readonly #system: LinearSystem;
  readonly #collector: number;
  readonly #factors: Float64Array;

  constructor(system: LinearSystem, collector: number) {
    this.#system = system;
    this.#collector = collector;
    this.#factors = new Float64Array(system.structure.size ** 2);
  }

  solve(cycle: DosingCycle, dose: Dose, x: Float64Array): string | null {
    const system = this.#system;
    const { state } = system;
    const { size, width } = system.structure;
    const period = cycle.period(dose);
    const fault = cycle.run(dose, null);
    if (fault !== null) return fault;
    copy(state, x, size * width);
    system.transition(period, this.#factors);
    if (!this.#factorise(x)) return "there is no steady state, as a compartment never empties";
    this.#solve(x, 0);
    if (width === 1) return null;
    for (let i = 0; i < state.length; i++) state[i] = 0;
    for (let i = 0; i < size; i++) state[i * width] = x[i * width]!;
    system.stateChanged();
    system.advance(0, period, false);
    for (let e = 1; e < width; e++) {
      for (let i = 0; i < size; i++) x[i * width + e]! += state[i * width + e]!;
      this.#solve(x, e);
    }
    return null;
  }

  /** Turns Φ into the LU factors of I − Φ, an M-matrix: no pivoting is needed. */
  #factorise(x: Float64Array): boolean {
    const { size: n, width } = this.#system.structure;
    const a = this.#factors;
    for (let i = 0; i < n * n; i++) a[i] = -a[i]!;
    for (let k = 0; k < n; k++) a[k * n + k]! += 1;
    for (let k = 0; k < n; k++) {
      // A compartment that is off, or that nothing reaches, need not empty.
      if (k === this.#collector || (a[k * n + k] === 0 && x[k * width] === 0)) a[k * n + k] = 1;
      const pivot = a[k * n + k]!;
      if (!(pivot > 0)) return false;
      for (let i = k + 1; i < n; i++) a[i * n + k]! /= pivot;
      for (let j = k + 1; j < n; j++) {
        const above = a[k * n + j]!;
        if (above !== 0) for (let i = k + 1; i < n; i++) a[i * n + j]! -= a[i * n + k]! * above;
      }
    }
    return true;
  }

  #solve(x: Float64Array, e: number): void {
    const { size: n, width } = this.#system.structure;
    const a = this.#factors;
    for (let i = 1; i < n; i++) {
      let sum = x[i * width + e]!;
      for (let k = 0; k < i; k++) sum -= a[i * n + k]! * x[k * width + e]!;
      x[i * width + e] = sum;
    }
    for (let i = n - 1; i >= 0; i--) {
      let sum = x[i * width + e]!;
      for (let k = i + 1; k < n; k++) sum -= a[i * n + k]! * x[k * width + e]!;
      x[i * width + e] = sum / a[i * n + i]!;
    }
  }
}
