import type { Model } from "../../src/model/model.ts";
import { parseModel } from "../../src/nonmem/parse.ts";

/** A model from text, whatever file its `$DATA` names. */
export function modelFrom(controlStream: string, csv: string, warn?: (message: string) => void): Model {
  return parseModel(controlStream, { file: "model.ctl", readData: (file) => ({ file, text: csv }), warn });
}
