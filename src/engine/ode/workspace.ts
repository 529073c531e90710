import type { CompiledEquations } from "./equation-source.ts";

/** What the integrator and its two kinds of step share. Vectors are laid out as the equations' `a`. */
export class Workspace {
  readonly equations: CompiledEquations;
  /** The system's own state, for the infusions' rates. */
  readonly state: Float64Array;
  readonly width: number;
  /** Of the amounts with their derivatives. */
  readonly length: number;
  amounts: Float64Array;
  slopes: Float64Array;
  next: Float64Array;
  nextSlopes: Float64Array;
  /** The estimated error of `next`, in the places of its values. */
  readonly error: Float64Array;
  start = Number.NaN;
  step = Number.NaN;
  /** The time of the step's last slopes: `start + step`, or a hair less at the end of an interval. */
  end = Number.NaN;

  constructor(equations: CompiledEquations, state: Float64Array) {
    this.equations = equations;
    this.state = state;
    this.width = equations.width;
    this.length = equations.size * equations.width;
    this.amounts = this.vector();
    this.slopes = this.vector();
    this.next = this.vector();
    this.nextSlopes = this.vector();
    this.error = this.vector();
  }

  vector(): Float64Array {
    return new Float64Array(this.length + 1);
  }

  accept(): void {
    const { amounts, slopes } = this;
    this.amounts = this.next;
    this.slopes = this.nextSlopes;
    this.next = amounts;
    this.nextSlopes = slopes;
  }
}
