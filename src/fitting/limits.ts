import { totalmem } from "node:os";

/** Backstops for a fit that escapes the engine's bounds on work. */
export interface FitLimits {
  /** Of running time, for one fit. None by default. */
  readonly seconds?: number;
  /** Of a thread's heap. */
  readonly megabytes?: number;
}

const mostMegabytes = 4096;

/** Not shared out among the jobs, whose number must not decide which fits fail. */
export function defaultMegabytes(): number {
  const bytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.min(mostMegabytes, Math.floor(bytes / 2 / 2 ** 20));
}

/**
 * Calls back once the process has been running for so long, and returns the function that cancels this.
 * It counts ticks of at most a second, so that a night under Ctrl-Z or a closed lid costs one tick.
 */
export function afterRunningFor(seconds: number, callback: () => void): () => void {
  let ticks = Math.ceil(seconds);
  const timer = setInterval(
    () => {
      if (--ticks > 0) return;
      clearInterval(timer);
      callback();
    },
    (1000 * seconds) / ticks,
  );
  return () => clearInterval(timer);
}
