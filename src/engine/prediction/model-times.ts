import type { StopSlots } from "../program/stop-slots.ts";

/** The model times in force, with MPAST, MNEXT and MNOW. What the PK code sets counts only after the next advance. */
export class ModelTimes {
  /** Each with its derivatives. */
  readonly times: readonly Float64Array[];
  readonly #memory: Float64Array;
  readonly #slots: StopSlots;

  constructor(memory: Float64Array, slots: StopSlots, width: number) {
    this.times = slots.modelTimes.map(() => new Float64Array(width));
    this.#memory = memory;
    this.#slots = slots;
  }

  /** Forgets them all, so that none is past. */
  clear(): void {
    for (const [index, { past }] of this.#slots.modelTimes.entries()) {
      this.times[index]![0] = Infinity;
      this.#memory[past] = 0;
    }
  }

  get isAnyPast(): boolean {
    return this.#slots.modelTimes.some(({ past }) => this.#memory[past] === 1);
  }

  /** Takes up the PK code's values. One that has moved to `now` or before is past. Returns a fault, or null. */
  adopt(now: number): string | null {
    const memory = this.#memory;
    for (let index = 0; index < this.times.length; index++) {
      const { number, time: slot, past } = this.#slots.modelTimes[index]!;
      const time = this.times[index]!;
      if (Number.isNaN(memory[slot])) return `MTIME(${number}) is undefined`;
      if (memory[slot] !== time[0]) memory[past] = memory[slot]! <= now ? 1 : 0;
      for (let e = 0; e < time.length; e++) time[e] = memory[slot + e]!;
    }
    return null;
  }

  /** Says of those in force whether they are past at this time. */
  restate(now: number): void {
    for (const [index, { past }] of this.#slots.modelTimes.entries())
      this.#memory[past] = this.times[index]![0]! <= now ? 1 : 0;
  }

  /** The index of the earliest that is still to come by `limit`, or -1. Equal ones go by their numbers. */
  next(limit: number): number {
    let best = -1;
    for (let index = 0; index < this.times.length; index++) {
      const time = this.times[index]![0]!;
      if (this.#memory[this.#slots.modelTimes[index]!.past] === 1 || time > limit) continue;
      if (best < 0 || time < this.times[best]![0]!) best = index;
    }
    return best;
  }

  announce(index: number): void {
    const { next, number } = this.#slots.modelTimes[index]!;
    this.#memory[next] = 1;
    this.#memory[this.#slots.now] = number;
  }

  pass(index: number): void {
    const { next, past } = this.#slots.modelTimes[index]!;
    this.#memory[next] = 0;
    this.#memory[past] = 1;
    this.#memory[this.#slots.now] = 0;
  }
}
