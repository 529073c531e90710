import { checkModel } from "../src/engine/check.ts";
import type { Model } from "../src/model/model.ts";
import { loadModel } from "../src/nonmem/load.ts";

/** A model that the engine can fit, with the files that it came from. */
export function readModel(
  file: string,
  data: string | undefined,
  warn: (message: string) => void,
): { readonly model: Model; readonly files: readonly string[] } {
  const model = loadModel(file, { data, warn });
  checkModel(model);
  return { model, files: [file, ...(model.dataset.source ? [model.dataset.source.file] : [])] };
}
