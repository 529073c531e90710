import { type Logger, pino } from "pino";
import type { LogEntry, LogLevel, LogStore } from "./log-store.ts";

export type RunLogger = Logger<LogLevel, true>;

/**
 * A logger whose destination is the context. Each line needs a `path`, from a child logger or the call.
 * `onEntry` hears of those that are new to the context.
 */
export function createLogger(store: LogStore, onEntry: (entry: LogEntry) => void = () => {}): RunLogger {
  const destination = {
    write(line: string): void {
      const entry: LogEntry = JSON.parse(line);
      if (store.append(entry)) onEntry(entry);
    },
  };
  return pino<LogLevel, true>(
    {
      customLevels: { debug: 20, info: 30, warning: 40, error: 50 },
      useOnlyCustomLevels: true,
      level: "debug",
      base: null,
      messageKey: "message",
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    destination,
  );
}
