import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { loadModel } from "../../src/nonmem/load.ts";
import { baseData, controlStream } from "../support/control-stream.ts";
import { scratchFolders } from "../support/scratch.ts";

const newFolder = scratchFolders();

function project(path: string, dataFile: string) {
  const folder = newFolder();
  for (const name of ["models", "data"]) mkdirSync(join(folder, name));
  const [model, data] = [join(folder, "models", "run1.mod"), join(folder, dataFile)];
  writeFileSync(
    model,
    `\ufeff${controlStream({ DATA: `${path} IGNORE=@` }).replaceAll("\n", "\r\n")}`,
    "utf16le",
  );
  writeFileSync(data, baseData);
  return { model, data };
}

it.each([
  ["../data/pk.csv", "data/pk.csv"],
  ["..\\DATA\\PK.CSV", "data/pk.csv"],
  ['"my data;1.csv"', "models/my data;1.csv"],
  ["C:\\study\\pk.csv", "models/pk.csv"],
])("finds %s from the control stream's folder", (path, dataFile) => {
  const { model, data } = project(path, dataFile);
  const loaded = loadModel(model);
  expect([loaded.name, loaded.dataset.length]).toEqual(["run1", 4]);
  expect(loaded.dataset.source?.file.toLowerCase()).toBe(data.toLowerCase());
});

it.each([
  ["byte-order mark", Buffer.from(`\ufeff${baseData}`)],
  ["UTF-16", Buffer.from(`\ufeff${baseData}`, "utf16le")],
  ["Mac line ends", Buffer.from(baseData.replaceAll("\n", "\r"))],
])("warns once of data that NONMEM cannot decode: %s", (cause, bytes) => {
  const { model, data } = project("pk.csv", "models/pk.csv");
  const { hash } = loadModel(model).dataset;
  writeFileSync(data, bytes);
  const warnings: string[] = [];
  expect(loadModel(model, { warn: (message) => warnings.push(message) }).dataset.hash).toBe(hash);
  expect(warnings).toEqual([expect.stringContaining(cause)]);
});

it("reads other data when given some", () => {
  const { model, data } = project("gone.csv", "data/pk.csv");
  expect(loadModel(model, { data }).dataset.source?.file).toBe(data);
});

it("points at $DATA when its file is missing", () => {
  const { model } = project("pk2.csv", "models/pk.csv");
  expect(() => loadModel(model)).toThrow(/run1.mod, line 3: .*pk2.csv does not exist.\nDid you mean pk.csv/);
  expect(() => loadModel(newFolder())).toThrow(/is a folder/);
});
