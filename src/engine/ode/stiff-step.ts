import { PivotedLu } from "../pivoted-lu.ts";
import type { Workspace } from "./workspace.ts";

// RODAS, of orders 4 and 3: Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.7.
const gamma = 0.25;
const times = [0, 0.386, 0.21, 0.63, 1, 1];
const timeWeights = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];
const lastStages = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];
const stageWeights = [
  [],
  [1.544],
  [0.9466785280815826, 0.2557011698983284],
  [3.314825187068521, 2.896124015972201, 0.9986419139977817],
  lastStages,
  [...lastStages, 1],
].map((row) => Float64Array.from(row));
const couplings = [
  [],
  [-5.6688],
  [-2.430093356833875, -0.2063599157091915],
  [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
  [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
  [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
].map((row) => Float64Array.from(row));

/**
 * One step of a Rosenbrock method. It iterates on nothing, so it is smooth in the parameters, and its derivatives
 * by the etas are exact: each stage solves W·k = r with W = I/(γh) − J, and then W·dk = dr + dJ·k.
 */
export class StiffStep {
  readonly #space: Workspace;
  readonly #stages: readonly Float64Array[];
  readonly #jacobian: Float64Array;
  readonly #byTime: Float64Array;
  readonly #rows: Int32Array;
  readonly #columns: Int32Array;
  readonly #lu: PivotedLu;

  constructor(space: Workspace) {
    const { entries, size, width } = space.equations;
    this.#space = space;
    this.#stages = times.map(() => space.vector());
    this.#jacobian = new Float64Array(entries.length * width);
    this.#byTime = space.vector();
    this.#rows = Int32Array.from(entries, ([row]) => row);
    this.#columns = Int32Array.from(entries, ([, column]) => column);
    this.#lu = new PivotedLu(size);
  }

  /** From the workspace's `amounts` and `slopes` to its `next`, `nextSlopes` and `error`. */
  take(): void {
    const {
      amounts,
      slopes,
      next,
      nextSlopes,
      error,
      state,
      length: n,
      equations,
      start,
      step,
      end,
    } = this.#space;
    const stages = this.#stages;
    const byTime = this.#byTime;
    this.#factorise();
    for (let stage = 0; stage < stages.length; stage++) {
      const k = stages[stage]!;
      if (stage === 0) k.set(slopes);
      else {
        next.set(amounts);
        for (let j = 0; j < stage; j++) addMultiple(next, stages[j]!, stageWeights[stage]![j]!, n);
        next[n] = stage < 4 ? start + times[stage]! * step : end;
        equations.slopes(next, k, state);
        for (let j = 0; j < stage; j++) addMultiple(k, stages[j]!, couplings[stage]![j]! / step, n);
      }
      if (equations.readsTime && stage < 4) addMultiple(k, byTime, step * timeWeights[stage]!, n);
      this.#solve(k);
    }
    error.set(stages[stages.length - 1]!);
    addMultiple(next, error, 1, n);
    equations.slopes(next, nextSlopes, state);
  }

  #factorise(): void {
    const { amounts, equations, step } = this.#space;
    const { size, width } = equations;
    const { matrix } = this.#lu;
    equations.jacobian(amounts, this.#jacobian, this.#byTime);
    matrix.fill(0);
    for (let i = 0; i < size; i++) matrix[i * size + i] = 1 / (gamma * step);
    for (let at = 0; at < this.#rows.length; at++)
      matrix[this.#rows[at]! * size + this.#columns[at]!]! -= this.#jacobian[at * width]!;
    this.#lu.factorise();
  }

  #solve(k: Float64Array): void {
    const { width } = this.#space;
    const jacobian = this.#jacobian;
    this.#lu.solve(k, 0, 1, width);
    for (let at = 0; at < this.#rows.length; at++) {
      const row = this.#rows[at]! * width;
      const value = k[this.#columns[at]! * width]!;
      for (let e = 1; e < width; e++) k[row + e]! += jacobian[at * width + e]! * value;
    }
    this.#lu.solve(k, 1, width, width);
  }
}

function addMultiple(into: Float64Array, vector: Float64Array, multiple: number, length: number): void {
  for (let i = 0; i < length; i++) into[i]! += multiple * vector[i]!;
}
