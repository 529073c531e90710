import { LinearSystem } from "../linear/linear-system.ts";
import type { SystemSlots } from "../program/system-slots.ts";
import { Course } from "./course.ts";
import { DoseShape } from "./dose-shape.ts";
import { Action, type Dose } from "./record-plan.ts";
import { SteadyState } from "./steady-state.ts";

/** NONMEM's rules for taking the compartments from one record to the next. */
export class Kinetics {
  readonly course: Course;
  readonly #system: LinearSystem;
  readonly #steadyState: SteadyState;
  readonly #memory: Float64Array;
  readonly #slots: SystemSlots;

  constructor(memory: Float64Array, slots: SystemSlots, doses: readonly (Dose | null)[]) {
    const infused = new Set<number>();
    for (const dose of doses) if (dose && dose.rate !== 0) infused.add(dose.compartment);
    this.#system = LinearSystem.for({ ...slots.structure, infused: [...infused].sort((a, b) => a - b) });
    const shape = new DoseShape(memory, slots.compartments, slots.structure.width);
    this.course = new Course(this.#system, shape);
    this.#steadyState = new SteadyState(this.#system, shape);
    this.#memory = memory;
    this.#slots = slots;
  }

  /** Takes up the values that the PK code has just computed. They hold from the record before, at `since`. */
  adoptParameters(action: number, since: number): void {
    const { course } = this;
    const { rates, structure } = this.#system;
    const memory = this.#memory;
    const first = this.#slots.rates;
    if ((action & Action.forget) === 0) {
      course.rereadRates(since);
      let same = true;
      for (let i = 0; i < rates.length && same; i++) same = rates[i] === memory[first + i];
      if (same) return;
      course.moveTo(since);
    }
    for (let i = 0; i < rates.length; i++) rates[i] = memory[first + i]!;
    for (let i = 0; i < rates.length; i += structure.width) {
      if (!(rates[i]! >= 0 && rates[i]! < Infinity))
        course.fault ??= "a rate constant is negative or undefined";
    }
    this.#system.ratesChanged();
  }

  /** Advances to the record's time and applies its event. */
  reach(action: number, time: number, dose: Dose | null): void {
    const { course } = this;
    if (action & Action.forget) course.restart(time);
    else if (course.agenda.length > 0) course.keepAppointments(time, true);
    if (dose === null || dose.steadyState === 0 || dose.steadyState === 2) {
      if (action & Action.reset) this.#setInitialAmounts();
    }
    if (dose === null) return;
    if (dose.steadyState !== 0 && (dose.amount !== 0 || dose.rate !== 0)) {
      course.moveTo(time);
      this.#steadyState.add(course, dose);
    }
    // A constant infusion at steady state ends at its record.
    if (dose.amount === 0) return;
    course.schedule(dose, time, dose.additional);
    course.keepAppointments(time, true);
  }

  #setInitialAmounts(): void {
    const { state, structure } = this.#system;
    for (let compartment = 0; compartment < structure.size; compartment++) {
      const slot = this.#slots.compartments[compartment]!.initialAmount;
      if (slot < 0) continue;
      for (let e = 0; e < structure.width; e++)
        state[compartment * structure.width + e] = this.#memory[slot + e]!;
      this.course.empty = false;
    }
  }
}
