// Reads each file that is named as the built command would, and prints what became of it.
import { readFileSync } from "node:fs";
import { loadBareDataset } from "../../dist/src/data/load-dataset.js";
import { checkModel } from "../../dist/src/engine/check.js";
import { expandSpace } from "../../dist/src/mfl/expand.js";
import { parseSearchSpace } from "../../dist/src/mfl/parse.js";
import { loadModel } from "../../dist/src/nonmem/load.js";
import { printModel } from "../../dist/src/nonmem/print.js";
import { parseStrictness } from "../../dist/src/search/strictness.js";

const readers = {
  csv: (file) => loadBareDataset(file),
  mfl: (file) => expandSpace(parseSearchSpace(readFileSync(file, "utf8"))),
  strictness: (file) => parseStrictness(readFileSync(file, "utf8")),
  ctl(file) {
    const model = loadModel(file);
    checkModel(model);
    printModel(model, { dataFile: "data.csv" });
  },
};

for (const file of process.argv.slice(2)) {
  try {
    readers[file.split(".").at(-1)](file);
    console.log("accepted");
  } catch (error) {
    console.log(`${error.name}: ${error.message.replaceAll("\n", " ")}`);
  }
}
