import { copy } from "../dense.ts";
import { Mesh } from "./mesh.ts";
import { Clock, type Workspace } from "./workspace.ts";

/** For one interval between events. */
const mostSteps = 20_000;

/** A repeated step stands while its error is within this multiple of the tolerance that it was chosen for. */
const slack = 8;

/** The explicit formula is stable up to this step times the fastest rate. */
const stability = 3;

/**
 * Below this share of its own peak so far, an amount's error is held absolutely rather than relatively.
 * One that enters the equations only linearly passes its error on in proportion, to amounts that are held tightly.
 */
const negligible = { seen: 1e-7, nonlinear: 1e-4, linear: 3e-2 };

/** The least error that matters, as NONMEM's ATOL. It shrinks for systems whose amounts are all below 1. */
const absoluteTolerance = 1e-12;

/** Takes the state across an interval in which the equations are smooth, by explicit or stiff steps as it pays. */
export class Integrator {
  mesh = new Mesh();
  readonly #space: Workspace;
  readonly #floors: Float64Array;
  readonly #peaks: Float64Array;
  #largest = 0;
  #from = 0.5;
  #duration = 0.5;
  /** How far inside the interval the code is run at its ends, so that a test of T takes the branch within. */
  #margin = 0.5;
  /** The step to try next; 0 when there is none to go by. */
  #suggested = 0.5;
  #isStiff = false;

  constructor(space: Workspace, seen: readonly number[]) {
    const { size, nonlinear } = space.equations;
    this.#space = space;
    this.#floors = Float64Array.from(
      { length: size },
      (_, i) => negligible[seen.includes(i) ? "seen" : nonlinear.includes(i) ? "nonlinear" : "linear"],
    );
    this.#peaks = new Float64Array(size);
  }

  /** Forgets all that it has learnt of the solution. */
  begin(mesh: Mesh): void {
    this.mesh = mesh;
    mesh.position = 0;
    this.#peaks.fill(0);
    this.#largest = 0;
    this.disturb();
  }

  /** After a jump in the amounts or the inputs. */
  disturb(): void {
    this.#suggested = 0;
    this.#isStiff = false;
  }

  /** Returns why it failed, or null. */
  integrate(from: number, to: number): string | null {
    const space = this.#space;
    const { state, length, equations } = space;
    this.#from = from;
    this.#duration = to - from;
    this.#margin = Math.min((to - from) / 4, marginAt(from, to));
    copy(state, space.amounts, length);
    space.amounts[length] = from + this.#margin;
    equations.retain?.(space.amounts);
    equations.slopes(space.amounts, space.slopes, state);
    this.#notePeaks();
    const reached = this.#repeat();
    const fault = reached < 1 ? this.#adapt(reached) : null;
    copy(space.amounts, state, length);
    return fault;
  }

  /** Follows the mesh for as long as it is accurate, and returns the share of the interval that this covers. */
  #repeat(): number {
    const { mesh } = this;
    let reached = 0;
    while (reached < 1 && mesh.position < mesh.length) {
      const end = mesh.ends[mesh.position]!;
      if (!(this.#try(reached, Math.abs(end), end < 0) <= slack)) break;
      this.#accept();
      mesh.position++;
      reached = Math.abs(end);
      this.#suggested = this.#space.clock[Clock.step]!;
      this.#isStiff = end < 0;
    }
    return reached;
  }

  #adapt(start: number): string | null {
    const space = this.#space;
    const duration = this.#duration;
    let reached = start;
    let growth = 5;
    for (let i = 0; i < space.length; i += space.equations.width)
      if (!Number.isFinite(space.slopes[i])) return "a differential equation is undefined";
    if (this.#suggested === 0)
      this.#suggested = Math.min(
        space.equations.readsTime ? 0.05 * duration : duration,
        0.1 / this.#fastest(),
      );
    for (let attempt = 0; attempt < mostSteps; attempt++) {
      const left = (1 - reached) * duration;
      const step = this.#chooseStep(left);
      // Two equal steps are better than a full one and a sliver.
      const end = step >= left ? 1 : reached + Math.min(step, left / 2) / duration;
      if (!(end > reached)) break;
      const error = this.#try(reached, end, this.#isStiff);
      const factor = 0.85 * error ** -0.2;
      // A jump in the slopes cannot be passed any more closely than the clock resolves.
      const isShortest = end - reached < 1e-13 * reached && error < Infinity;
      if (error <= 1 || isShortest) {
        this.#accept();
        this.mesh.record(this.#isStiff ? -end : end);
        // A step that was cut short by the interval's end says nothing against the longer one.
        const proposed = space.clock[Clock.step]! * Math.max(0.5, Math.min(growth, factor));
        this.#suggested = factor > growth ? Math.max(proposed, step) : proposed;
        reached = end;
        growth = 5;
        if (end === 1) return null;
      } else {
        this.#suggested = space.clock[Clock.step]! * Math.max(factor, 0.1);
        growth = 1;
      }
    }
    return "the differential equations cannot be solved, as an amount explodes or oscillates";
  }

  /** Changes the method where that pays. A stiff step costs about two explicit ones. */
  #chooseStep(left: number): number {
    const rate = this.#fastest();
    const reach = this.#suggested * rate;
    if (this.#isStiff) this.#isStiff = reach > 1 && left * rate > 2 * stability;
    else this.#isStiff = reach > 1.5 && left * rate > 4 * stability;
    return this.#isStiff ? this.#suggested : Math.min(this.#suggested, stability / rate);
  }

  #fastest(): number {
    const rate = this.#space.slopes[this.#space.length]!;
    return rate < Infinity ? rate : 0;
  }

  /** Takes a step between two shares of the interval, and returns its error as a multiple of the tolerance. */
  #try(start: number, end: number, isStiff: boolean): number {
    const space = this.#space;
    const duration = this.#duration;
    const { amounts, next, nextSlopes, error, clock } = space;
    const { tolerance, size, width } = space.equations;
    const margin = this.#margin;
    clock[Clock.start] = this.#from + Math.max(start * duration, margin);
    clock[Clock.step] = (end - start) * duration;
    clock[Clock.end] = this.#from + Math.max(margin, Math.min(end * duration, duration - margin));
    if (isStiff) space.stiff();
    else space.explicit();

    const absolute = absoluteTolerance * (this.#largest > 0 ? Math.min(1, this.#largest) : 1);
    let worst = 0;
    for (let i = 0, at = 0; i < size; i++, at += width) {
      const scale = Math.max(Math.abs(amounts[at]!), Math.abs(next[at]!), this.#floors[i]! * this.#peaks[i]!);
      const share = Math.abs(error[i]!) / (tolerance * scale + absolute);
      if (!(share < Infinity && Math.abs(nextSlopes[at]!) < Infinity)) return Infinity;
      if (share > worst) worst = share;
    }
    return worst;
  }

  #accept(): void {
    const space = this.#space;
    const { equations } = space;
    space.accept();
    this.#notePeaks();
    if (equations.retain === null) return;
    equations.retain(space.amounts);
    equations.slopes(space.amounts, space.slopes, space.state);
  }

  #notePeaks(): void {
    const { amounts } = this.#space;
    const { width } = this.#space.equations;
    const peaks = this.#peaks;
    for (let i = 0; i < peaks.length; i++) {
      const size = Math.abs(amounts[i * width]!);
      if (size > peaks[i]!) peaks[i] = size;
      if (size > this.#largest) this.#largest = size;
    }
  }
}

/** A time too short to matter between these two, yet longer than the rounding of either. */
export function marginAt(from: number, to: number): number {
  return 1e-14 * Math.max(Math.abs(from), Math.abs(to));
}
