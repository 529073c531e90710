import { CodeCache } from "../graph/code-cache.ts";
import type { Dynamics } from "../prediction/dynamics.ts";
import { ClosedForm, type Stepper } from "./closed-form.ts";
import { expand } from "./expansion.ts";
import { exponentialStepper } from "./matrix-exponential.ts";
import type { Structure } from "./structure.ts";

/** A stepper with a note of what it last computed. Its steps are fields, so every model's has one shape. */
class Tracked {
  readonly table: Float64Array;
  readonly basis: () => void;
  readonly load: () => void;
  readonly evaluate: () => void;
  readonly transition: (matrix: Float64Array) => void;
  ratesVersion = -1;
  stateVersion = -1;

  constructor(stepper: Stepper) {
    this.table = stepper.table;
    this.basis = stepper.basis;
    this.load = stepper.load;
    this.evaluate = stepper.evaluate;
    this.transition = stepper.transition;
  }
}

const systems = new CodeCache<LinearSystem>();

/** The version counters wrap here, to stay small integers. */
const versionMask = 0x3fff_ffff;

/** The amounts of a linear system with their derivatives, and the means to carry them forward in time. */
export class LinearSystem implements Dynamics {
  readonly isLinear = true;
  readonly fault = null;
  readonly structure: Structure;
  /** Call `ratesChanged` after writing here. */
  readonly rates: Float64Array;
  /** The amounts, then the input rates. Call `stateChanged` after writing here. */
  readonly state: Float64Array;
  /** Where `look` leaves the amounts that the error code reads, laid out like the state. */
  readonly #seen: Float64Array;
  readonly #closedForm: ClosedForm | null;
  readonly #prepare: () => boolean;
  /** By use: bit 0 for infusing, bit 1 for peeking, bit 2 for the matrix exponential. */
  readonly #steppers: (Tracked | null)[] = new Array(8).fill(null);
  #method = 0;
  #ratesVersion = 0;
  #stateVersion = 0;

  /** Shared by all models of this structure, so a caller sets rates and state anew for each individual. */
  static for(structure: Structure): LinearSystem {
    return systems.get(JSON.stringify(structure), () => new LinearSystem(structure));
  }

  private constructor(structure: Structure) {
    const { size, width, varies, seen, signed, infused } = structure;
    // Objects made by spreading differ in their hidden classes, which slows every loop that reads them.
    const flows = structure.flows.map(({ from, to, rate }) => ({ from, to, rate }));
    this.structure = { size, width, flows, varies, seen, signed, infused };
    this.rates = new Float64Array(varies.length * width);
    this.state = new Float64Array((size + infused.length) * width);
    this.#seen = new Float64Array(size * width);
    const expansion = expand(structure);
    this.#closedForm = expansion && new ClosedForm(structure, expansion, this.rates, this.state);
    this.#prepare = this.#closedForm?.prepare ?? ((): boolean => false);
  }

  ratesChanged(): void {
    this.#method = (!this.structure.signed || this.#decays()) && this.#prepare() ? 0 : 4;
    this.#ratesVersion = (this.#ratesVersion + 1) & versionMask;
    this.stateChanged();
  }

  stateChanged(): void {
    this.#stateVersion = (this.#stateVersion + 1) & versionMask;
  }

  advance(from: number, to: number, infusing: boolean): void {
    this.#step(infusing ? 1 : 0, to - from);
    this.stateChanged();
  }

  /** Looks ahead without moving the state: an observation needs one compartment, however long the chain. */
  look(from: number, to: number, infusing: boolean): Float64Array {
    this.#step(infusing ? 3 : 2, to - from);
    return this.#seen;
  }

  addBolus(compartment: number, amount: Float64Array, time: Float64Array): void {
    const { state, rates } = this;
    const { flows, width } = this.structure;
    const at = compartment * width;
    for (let e = 0; e < width; e++) state[at + e]! += amount[e]!;
    for (let i = 0; i < flows.length; i++) {
      const flow = flows[i]!;
      if (flow.from !== compartment) continue;
      const outflow = rates[flow.rate * width]! * amount[0]!;
      for (let e = 1; e < width; e++) {
        state[at + e]! += outflow * time[e]!;
        if (flow.to >= 0) state[flow.to * width + e]! -= outflow * time[e]!;
      }
    }
    this.stateChanged();
  }

  addSlopes(sign: number, time: Float64Array): void {
    const { state, rates } = this;
    const { size, flows, infused, width } = this.structure;
    const add = (compartment: number, slope: number): void => {
      for (let e = 1; e < width; e++) state[compartment * width + e]! += sign * slope * time[e]!;
    };
    for (const { from, to, rate } of flows) {
      const flux = rates[rate * width]! * state[from * width]!;
      add(from, -flux);
      if (to >= 0) add(to, flux);
    }
    for (let i = 0; i < infused.length; i++) add(infused[i]!, state[(size + i) * width]!);
    this.stateChanged();
  }

  /** Writes Φ, where Φ[to][from] is the share of an amount in `from` that is in `to` after this time. */
  transition(time: number, matrix: Float64Array): void {
    for (let i = 0; i < matrix.length; i++) matrix[i] = 0;
    this.#ready(0, time).transition(matrix);
  }

  /** The closed form needs flows that run forwards, and no compartment that grows by itself. */
  #decays(): boolean {
    const { size, width, flows } = this.structure;
    for (let from = 0; from < size; from++) {
      let outflow = 0;
      for (let i = 0; i < flows.length; i++) {
        const flow = flows[i]!;
        if (flow.from !== from) continue;
        const rate = this.rates[flow.rate * width]!;
        if (flow.to >= 0 && rate < 0) return false;
        outflow += rate;
      }
      if (outflow < 0) return false;
    }
    return true;
  }

  #step(use: number, time: number): void {
    const stepper = this.#ready(use, time);
    if (stepper.stateVersion !== this.#stateVersion) {
      stepper.stateVersion = this.#stateVersion;
      stepper.load();
    }
    stepper.evaluate();
  }

  #ready(use: number, time: number): Tracked {
    const stepper = this.#steppers[use + this.#method] ?? this.#create(use);
    if (stepper.table[0] !== time || stepper.ratesVersion !== this.#ratesVersion) {
      stepper.table[0] = time;
      stepper.ratesVersion = this.#ratesVersion;
      stepper.basis();
    }
    return stepper;
  }

  #create(use: number): Tracked {
    const { structure } = this;
    const peeking = use >= 2;
    const target = peeking ? this.#seen : this.state;
    const rows = peeking ? structure.seen : Array.from({ length: structure.size }, (_, row) => row);
    const stepper = new Tracked(
      this.#method === 0
        ? this.#closedForm!.stepper(rows, use % 2 === 1, target)
        : exponentialStepper(structure, this.rates, this.state, target),
    );
    this.#steppers[use + this.#method] = stepper;
    return stepper;
  }
}
