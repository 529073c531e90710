import { existsSync } from "node:fs";
import { join, resolve } from "node:path";

export function referenceFolder(): string {
  const folder = resolve(process.env.AMD_REFERENCE_DIR ?? "../shared/reference");
  if (!existsSync(join(folder, "fits")))
    throw new Error("Set AMD_REFERENCE_DIR to the folder of recorded runs.");
  return folder;
}
