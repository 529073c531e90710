import { existsSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { InputError } from "../src/data/input-error.ts";

/*
 * A run holds an exclusive transaction on an empty database beside the context's own. The lock is the
 * operating system's, so it goes with the process however that ends, and the file means nothing by itself.
 */
const lockFile = "context.lock";

/** Long enough to outlast a reader that is asking whether a run is live. */
const patienceMilliseconds = 500;

function isBusy(error: unknown): boolean {
  return error instanceof Sqlite.SqliteError && error.code.startsWith("SQLITE_BUSY");
}

/** Returns the function that releases the lock. */
export function lockContext(folder: string): () => void {
  const database = new Sqlite(join(folder, lockFile), { timeout: patienceMilliseconds });
  try {
    database.pragma("journal_mode = MEMORY");
    database.exec("BEGIN EXCLUSIVE");
    return () => void database.close();
  } catch (error) {
    database.close();
    if (!isBusy(error)) throw error;
    throw new InputError("Another run is working in this context.", {
      file: folder,
      remedy: "Watch it with amd log --follow, or give this run another --context.",
    });
  }
}

export function isLocked(folder: string): boolean {
  const file = join(folder, lockFile);
  if (!existsSync(file)) return false;
  const database = new Sqlite(file, { readonly: true, timeout: 0 });
  try {
    database.pragma("user_version");
    return false;
  } catch (error) {
    if (isBusy(error)) return true;
    throw error;
  } finally {
    database.close();
  }
}
