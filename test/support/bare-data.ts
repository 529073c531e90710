import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Dataset, findColumn } from "../../src/data/dataset.ts";
import { loadBareDataset } from "../../src/data/load-dataset.ts";
import { scratchFolders } from "./scratch.ts";

/** Call at the top of a test file. Gives a loader of text as pk.csv, with a datainfo beside it if one is given. */
export function bareLoader() {
  const folder = scratchFolders();
  return (text: string | Uint8Array, datainfo?: object | string) => {
    const file = join(folder(), "pk.csv");
    writeFileSync(file, text);
    if (datainfo) {
      writeFileSync(
        file.replace(/csv$/, "datainfo"),
        typeof datainfo === "string" ? datainfo : JSON.stringify(datainfo),
      );
    }
    const warnings: string[] = [];
    return { ...loadBareDataset(file, { warn: (message) => warnings.push(message) }), warnings };
  };
}

export function valuesOf({ dataset }: { readonly dataset: Dataset }, name: string): number[] {
  return [...(findColumn(dataset, name) ?? [])];
}
