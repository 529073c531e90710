import { exitCodes } from "./exit.ts";

let leave = (): string => "Interrupted.";

/** Says what to do before the process exits on Ctrl-C. The work returns the last words. */
export function onInterrupt(work: () => string): void {
  leave = work;
}

/** Exits without waiting for fits under way: whatever has ended is stored already. */
export function watchSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.on(signal, () => {
      const words = leave();
      if (words) process.stderr.write(`${words}\n`);
      process.exit(exitCodes.interrupted);
    });
  }
}
