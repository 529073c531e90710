import { copy } from "../dense.ts";
import type { LinearSystem } from "../linear/linear-system.ts";
import { Course } from "./course.ts";
import type { DoseShape } from "./dose-shape.ts";
import type { Dose } from "./record-plan.ts";

/** How many earlier doses may still be pending or running at a steady-state record. */
const mostOverlaps = 200;

/**
 * The periodic state x of an endless series of doses. One interval started from nothing gives b, and
 * x = Φ·x + b; its derivatives follow from (I − Φ)·dx = dΦ·x + db.
 */
export class SteadyState {
  readonly #system: LinearSystem;
  readonly #shape: DoseShape;
  readonly #interval: Course;
  readonly #before: Float64Array;
  readonly #solution: Float64Array;
  readonly #factors: Float64Array;

  constructor(system: LinearSystem, shape: DoseShape) {
    const { size, width } = system.structure;
    this.#system = system;
    this.#shape = shape;
    this.#interval = new Course(system, shape);
    this.#before = new Float64Array(size * width);
    this.#solution = new Float64Array(size * width);
    this.#factors = new Float64Array(size * size);
  }

  /** Adds all earlier doses of the series to the course, at its present time. The record's own is not among them. */
  add(course: Course, dose: Dose): void {
    const system = this.#system;
    const { state } = system;
    const { size, width } = system.structure;
    const interval = this.#interval;
    const x = this.#solution;
    copy(state, this.#before, size * width);

    const constant = dose.amount === 0;
    // Any period serves for a constant infusion.
    const period = constant ? 1 : dose.interval;
    interval.fault = null;
    interval.restart(0);
    if (constant) {
      interval.fault = this.#shape.readRate(dose);
      this.#shape.duration.fill(0)[0] = 2 * period;
      interval.infuse(dose, 0, this.#shape.duration);
    } else {
      this.#overlap(interval, dose);
      interval.schedule(dose, 0, 0);
    }
    interval.keepAppointments(period, false);
    interval.moveTo(period);
    copy(state, x, size * width);

    system.transition(period, this.#factors);
    const emptied = this.#factorise(size);
    course.fault ??=
      interval.fault ?? (emptied ? null : "there is no steady state, as a compartment never empties");
    this.#solve(0);
    if (width > 1) {
      interval.restart(0);
      for (let i = 0; i < size; i++) state[i * width] = x[i * width]!;
      system.advance(period, false);
      for (let e = 1; e < width; e++) {
        for (let i = 0; i < size; i++) x[i * width + e]! += state[i * width + e]!;
        this.#solve(e);
      }
    }

    for (let i = 0; i < size * width; i++) state[i] = this.#before[i]! + x[i]!;
    course.empty = false;
    if (!constant) this.#overlap(course, dose);
    course.updateInputs();
  }

  /** Puts on the agenda the earlier doses that a lag or a long infusion carries past the present time. */
  #overlap(course: Course, dose: Dose): void {
    const { lag, duration } = this.#shape;
    course.fault ??= this.#shape.readLag(dose) ?? this.#shape.readInput(dose);
    const count = Math.floor((lag[0]! + duration[0]!) / dose.interval);
    if (!(count <= mostOverlaps))
      course.fault ??= `a steady-state dose lasts more than ${mostOverlaps} dosing intervals`;
    for (let j = 1; j <= count && course.fault === null; j++) {
      const given = course.time - j * dose.interval;
      if (lag[0]! >= j * dose.interval) course.schedule(dose, given, 0);
      else course.infuse(dose, given + lag[0]!, lag);
    }
  }

  /** Turns Φ into the LU factors of I − Φ, whose diagonal dominates each column: no pivoting is needed. */
  #factorise(n: number): boolean {
    const a = this.#factors;
    for (let i = 0; i < n * n; i++) a[i] = -a[i]!;
    for (let k = 0; k < n; k++) a[k * n + k]! += 1;
    for (let k = 0; k < n; k++) {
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

  #solve(e: number): void {
    const { size: n, width } = this.#system.structure;
    const a = this.#factors;
    const x = this.#solution;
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
