import type { Structure } from "../linear/structure.ts";

/** The amounts with their derivatives by the etas, and the means to carry them forward in time. */
export interface Dynamics {
  readonly structure: Pick<Structure, "size" | "width" | "infused">;
  /** Then nothing comes of empty compartments, and looking ahead leaves the state where it is. */
  readonly isLinear: boolean;
  /** The amounts, then the input rates of `infused`. Call `stateChanged` after writing here. */
  readonly state: Float64Array;
  /** Why an advance failed. */
  readonly fault: string | null;
  stateChanged(): void;
  advance(from: number, to: number, infusing: boolean): void;
  /** The amounts that the error code reads, laid out like the state. */
  look(from: number, to: number, infusing: boolean): Float64Array;
  /** Both arrays hold a value and its derivatives. */
  addBolus(compartment: number, amount: Float64Array, time: Float64Array): void;
  /** Adds sign·dA/dt·∂τ/∂η to the derivatives, for a change of parameters at the present time τ. */
  addSlopes(sign: number, time: Float64Array): void;
}
