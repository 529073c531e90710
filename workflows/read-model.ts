import { checkModel } from "../src/engine/check.ts";
import { predoseWarnings } from "../src/engine/predose-observations.ts";
import type { Model } from "../src/model/model.ts";
import { loadModel } from "../src/nonmem/load.ts";

/** A model that the engine can fit, with the files that it came from. `problem` counts from 1. */
export function readModel(
  file: string,
  data: string | undefined,
  warn: (message: string) => void,
  problem?: number,
): { readonly model: Model; readonly files: readonly string[] } {
  const files = new Set<string>();
  const model = loadModel(file, { data, problem, warn, onRead: (path) => files.add(path) });
  checkModel(model);
  for (const message of predoseWarnings(model)) warn(message);
  return { model, files: [...files] };
}
