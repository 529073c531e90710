import { readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";

export function query(context: string, sql: string): unknown[] {
  const database = new Sqlite(join(context, "context.db"));
  const rows = database.prepare(sql).raw().all();
  database.close();
  return rows;
}

/** All that must not depend on interruptions or on the number of jobs. */
export function recordOf(context: string): unknown {
  const tables = [
    "PRAGMA integrity_check",
    "SELECT step, name, fit_key FROM models ORDER BY id",
    "SELECT * FROM rankings ORDER BY step, round",
    "SELECT level, path, message FROM log WHERE path != 'run' ORDER BY id",
  ];
  const files = ["results.json", "final.ctl", "final.csv"];
  return [
    ...tables.map((sql) => query(context, sql)),
    ...files.map((file) => readFileSync(join(context, file), "utf8")),
  ];
}
