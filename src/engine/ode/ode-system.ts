import { copy } from "../dense.ts";
import type { Dynamics } from "../prediction/dynamics.ts";
import type { CompiledEquations } from "./equation-source.ts";
import { Integrator, marginAt } from "./integrator.ts";
import type { Mesh } from "./mesh.ts";
import { Workspace } from "./workspace.ts";

/** Times that differ by no more than this are one and the same, reached by different roundings. */
const tieAt = (time: number): number => marginAt(time, time) / 2;

/**
 * Amounts that follow differential equations, with their derivatives by the etas. The equations read the PK
 * code's present values, so the state must be at a record's time before the next record's code runs.
 */
export class OdeSystem implements Dynamics {
  readonly isLinear = false;
  readonly structure: Dynamics["structure"];
  readonly state: Float64Array;
  fault: string | null = null;
  readonly #equations: CompiledEquations;
  readonly #integrator: Integrator;
  readonly #breaks: Float64Array;
  readonly #probe: Float64Array;
  readonly #slopes: Float64Array;

  constructor(equations: CompiledEquations, seen: readonly number[]) {
    const { size, width, breakCount } = equations;
    this.structure = { size, width, infused: Array.from({ length: size }, (_, compartment) => compartment) };
    const space = Workspace.for(equations);
    this.state = space.state;
    this.#equations = equations;
    this.#integrator = new Integrator(space, seen);
    this.#breaks = new Float64Array(breakCount * width);
    this.#probe = new Float64Array(space.length + 1);
    this.#slopes = new Float64Array(space.length + 1);
  }

  get mesh(): Mesh {
    return this.#integrator.mesh;
  }

  /** Starts an individual, whose steps are repeated from the mesh and noted in it. */
  begin(mesh: Mesh): void {
    this.fault = null;
    this.#integrator.begin(mesh);
  }

  stateChanged(): void {
    this.#integrator.disturb();
  }

  advance(from: number, to: number): void {
    const { width } = this.structure;
    const breaks = this.#breaks;
    if (breaks.length > 0) this.#equations.breaks(breaks);
    for (let time = from; time < to && this.fault === null; ) {
      let stop = Infinity;
      let reason = -1;
      for (let at = 0; at < breaks.length; at += width) {
        if (!(breaks[at]! > time + tieAt(time) && breaks[at]! < stop)) continue;
        stop = breaks[at]!;
        reason = at;
      }
      // A test of T often has its root at a lagged dose. Its jump then comes just before the dose's own.
      if (stop > to + tieAt(to)) reason = -1;
      if (stop >= to - tieAt(to)) stop = to;
      this.fault = this.#integrator.integrate(time, stop);
      if (reason >= 0) {
        this.#addSlopes(1, stop - 2 * tieAt(stop), breaks, reason);
        this.#addSlopes(-1, stop + 2 * tieAt(stop), breaks, reason);
        this.stateChanged();
      }
      time = stop;
    }
  }

  /** The state is always at the record's time. */
  look(): Float64Array {
    return this.state;
  }

  addBolus(compartment: number, amount: Float64Array, time: Float64Array): void {
    const { width } = this.structure;
    this.addSlopes(1, time);
    for (let e = 0; e < width; e++) this.state[compartment * width + e]! += amount[e]!;
    this.addSlopes(-1, time);
    this.stateChanged();
  }

  addSlopes(sign: number, time: Float64Array): void {
    this.#addSlopes(sign, time[0]! + 2 * tieAt(time[0]!), time, 0);
  }

  /** Adds sign·slopes·∂τ/∂η to the derivatives, for an event whose time τ and its derivatives begin at `at`. */
  #addSlopes(sign: number, time: number, event: Float64Array, at: number): void {
    const { size, width } = this.structure;
    let moves = false;
    for (let e = 1; e < width; e++) moves ||= event[at + e] !== 0;
    if (!moves) return;
    copy(this.state, this.#probe, size * width);
    this.#probe[size * width] = time;
    this.#equations.slopes(this.#probe, this.#slopes, this.state);
    for (let i = 0; i < size * width; i += width)
      for (let e = 1; e < width; e++) this.state[i + e]! += sign * this.#slopes[i]! * event[at + e]!;
  }
}
