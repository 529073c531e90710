/**
 * The steps that the solver took for one individual, interval after interval. Repeating them makes the solution a
 * smooth function of the parameters, which differences and line searches need and adaptive steps do not give.
 */
export class Mesh {
  /** Where each step ended, as a share of its interval, so an interval's last is 1. Negative for a stiff step. */
  ends: Float64Array = new Float64Array(64);
  length = 0;
  /** The next step to repeat. */
  position = 0;

  clear(): void {
    this.length = 0;
    this.position = 0;
  }

  /** Notes a new step, and forgets those that came after this place. */
  record(end: number): void {
    if (this.position === this.ends.length) {
      const larger = new Float64Array(2 * this.ends.length);
      larger.set(this.ends);
      this.ends = larger;
    }
    this.ends[this.position++] = end;
    this.length = this.position;
  }
}
