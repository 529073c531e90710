import type { Model } from "../../src/model/model.ts";
import { parseModel } from "../../src/nonmem/parse.ts";
import { printModel } from "../../src/nonmem/print.ts";

/** A model from text, whatever file its `$DATA` names. */
export function modelFrom(controlStream: string, csv: string, warn?: (message: string) => void): Model {
  return parseModel(controlStream, { file: "model.ctl", readData: (file) => ({ file, text: csv }), warn });
}

/** The model as NONMEM would see it after an export. */
export function readBack(model: Model): Model {
  const { controlStream, data, files } = printModel(model, { dataFile: "data.csv" });
  return parseModel(controlStream, {
    file: "model.ctl",
    readData: (file) => ({ file, text: files[file] ?? data }),
  });
}
