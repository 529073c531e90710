import type { Database } from "better-sqlite3";

/** Least severe first. */
export const logLevels = ["debug", "info", "warning", "error"] as const;
export type LogLevel = (typeof logLevels)[number];

/** The path of what concerns an invocation rather than a step: starting, resuming, stopping. */
export const runPath = "run";

export interface LogEntry {
  /** In ISO 8601. */
  readonly time: string;
  readonly level: LogLevel;
  /** `runPath` or a step's label, followed by `/@name` when it is about one model. */
  readonly path: string;
  readonly message: string;
}

export function isAtLeast(level: LogLevel, least: LogLevel): boolean {
  return logLevels.indexOf(level) >= logLevels.indexOf(least);
}

export function stepOf({ path }: LogEntry): string {
  return path.split("/")[0] ?? path;
}

export class LogStore {
  readonly #database: Database;
  readonly #timesSaid = new Map<string, number>();

  constructor(database: Database) {
    this.#database = database;
  }

  /**
   * A replayed step says again all that it said before. So the nth time that this invocation says something
   * is dropped when an earlier one said it n times; the answer is then false.
   */
  append({ time, level, path, message }: LogEntry): boolean {
    const line = `${path}\n${message}`;
    const occurrence = (this.#timesSaid.get(line) ?? 0) + 1;
    this.#timesSaid.set(line, occurrence);
    const { changes } = this.#database
      .prepare("INSERT OR IGNORE INTO log (time, level, path, message, occurrence) VALUES (?, ?, ?, ?, ?)")
      .run(time, level, path, message, path === runPath ? null : occurrence);
    return changes > 0;
  }

  /** Oldest first. Entries are never removed, so the number read so far is a place to go on from. */
  read(skip = 0): LogEntry[] {
    return this.#database
      .prepare<[number], LogEntry>("SELECT time, level, path, message FROM log ORDER BY id LIMIT -1 OFFSET ?")
      .all(skip);
  }
}
