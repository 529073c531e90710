import type { SearchObjective, SearchPoint, SearchSlopes } from "./population.ts";

interface Line {
  /** The fall over the whole step, were the objective linear. */
  readonly promise: number;
  /** As a multiple of the step. */
  readonly longest: number;
  /** A step that promises less is not tried. */
  readonly leastGain: number;
}

export interface LineEnd {
  /** Null when nothing on the line is lower. */
  readonly point: SearchPoint | null;
  /** The individual whose term jumped a little further on, which cut the step short; otherwise -1. */
  readonly blocker: number;
}

/** A smaller change of one term is taken for curvature. */
const leastJump = 0.05;

/** Backs off until the objective falls, or goes further while it falls almost as fast as at the start. */
export function lineSearch(
  objective: SearchObjective,
  from: SearchSlopes,
  step: Float64Array,
  { promise, longest, leastGain }: Line,
): LineEnd {
  const { point } = from;
  const along = (length: number): SearchPoint =>
    objective.evaluate(
      point.x.map((value, c) => value + length * step[c]!),
      from,
    );
  let length = 1;
  let blocker = -1;
  for (let attempt = 0; attempt < 10; attempt++) {
    let best = along(length);
    const rise = best.ofv - point.ofv;
    if (rise <= -1e-4 * length * promise) {
      while (attempt === 0 && length < longest && point.ofv - best.ofv > 0.8 * length * promise) {
        length = Math.min(3 * length, longest);
        const further = along(length);
        if (!(further.ofv < best.ofv)) break;
        best = further;
      }
      return { point: best, blocker };
    }
    if (blocker < 0) blocker = jumper(from, best);
    length *= Math.min(0.5, Math.max(0.1, (promise * length) / (2 * (rise + promise * length))));
    if (length * promise < leastGain) break;
  }
  return { point: null, blocker };
}

/** The individual whose term departs from its slope by more than all the others' together, or -1. */
function jumper({ point, scores }: SearchSlopes, trial: SearchPoint): number {
  if (trial.ofv === Infinity) return -1;
  const size = point.x.length;
  let [worst, most, total] = [-1, leastJump, 0];
  for (const [i, term] of trial.ofvs.entries()) {
    let excess = term - point.ofvs[i]!;
    for (let c = 0; c < size; c++) excess -= scores[i * size + c]! * (trial.x[c]! - point.x[c]!);
    total += Math.abs(excess);
    if (excess > most) [worst, most] = [i, excess];
  }
  return most > total / 2 ? worst : -1;
}
