import type { CompartmentSlots } from "../program/system-slots.ts";
import type { Dose } from "./record-plan.ts";

/** What a dose comes to under the current parameters. Each array holds a value and its derivatives. */
export class DoseShape {
  readonly lag: Float64Array;
  /** F·AMT */
  readonly amount: Float64Array;
  readonly rate: Float64Array;
  /** 0 for a bolus. */
  readonly duration: Float64Array;
  readonly #memory: Float64Array;
  readonly #slots: readonly CompartmentSlots[];

  constructor(memory: Float64Array, slots: readonly CompartmentSlots[], width: number) {
    this.#memory = memory;
    this.#slots = slots;
    this.lag = new Float64Array(width);
    this.amount = new Float64Array(width);
    this.rate = new Float64Array(width);
    this.duration = new Float64Array(width);
  }

  /** Each reader returns why the dose is impossible, or null. */
  readLag(dose: Dose): string | null {
    this.#read(this.#slots[dose.compartment]!.lag, 0, this.lag);
    return this.lag[0]! >= 0 ? null : "a lag time is negative or undefined";
  }

  readRate(dose: Dose): string | null {
    this.#read(dose.rate === -1 ? this.#slots[dose.compartment]!.rate : -1, dose.rate, this.rate);
    return this.rate[0]! > 0 ? null : "a modelled rate is not positive";
  }

  /** F scales the duration when the rate is given, and the rate when the duration is. */
  readInput(dose: Dose): string | null {
    const { amount, rate, duration } = this;
    const slots = this.#slots[dose.compartment]!;
    this.#read(slots.bioavailability, 1, amount);
    if (!(amount[0]! >= 0)) return "a bioavailability is negative or undefined";
    for (let e = 0; e < amount.length; e++) amount[e]! *= dose.amount;
    if (dose.rate === 0) {
      duration[0] = 0;
      return null;
    }
    if (dose.rate === -2) {
      this.#read(slots.duration, 0, duration);
      divide(amount, duration, rate);
      return duration[0]! > 0 ? null : "a modelled duration is not positive";
    }
    const fault = this.readRate(dose);
    divide(amount, rate, duration);
    return fault;
  }

  #read(slot: number, otherwise: number, into: Float64Array): void {
    for (let e = 0; e < into.length; e++) into[e] = slot < 0 ? 0 : this.#memory[slot + e]!;
    if (slot < 0) into[0] = otherwise;
  }
}

/** The quotient with its derivatives. May work in place. */
export function divide(top: Float64Array, bottom: Float64Array, into: Float64Array): void {
  const quotient = top[0]! / bottom[0]!;
  for (let e = 1; e < top.length; e++) into[e] = (top[e]! - quotient * bottom[e]!) / bottom[0]!;
  into[0] = quotient;
}
