import { readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../src/data/input-error.ts";
import { isContext, openContext } from "./context.ts";

/** The context in `parent` whose run started last, or else `parent` itself if it is one. */
export function newestContext(parent: string): string {
  const folders = readdirSync(parent)
    .filter((name) => !name.startsWith("."))
    .map((name) => join(parent, name))
    .filter(isContext);
  const [newest] = folders
    .map((folder) => ({ folder, started: startOf(folder) }))
    .sort((a, b) => b.started.localeCompare(a.started));
  if (newest) return newest.folder;
  if (isContext(parent)) return parent;
  throw new InputError("There is no context in this folder.", {
    remedy: "Name the folder of a run, or start one with amd run.",
  });
}

/** One that cannot be read comes last, so that it does not stand in the way of the others. */
function startOf(folder: string): string {
  try {
    const context = openContext(folder, "read");
    const started = context.run.started();
    context.close();
    return started;
  } catch (error) {
    if (error instanceof InputError) return "";
    throw error;
  }
}
