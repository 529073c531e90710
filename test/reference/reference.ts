import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export function referencePath(...parts: string[]) {
  const root = process.env.AMD_REFERENCE_DIR;
  if (!root || !existsSync(join(root, "fits"))) {
    throw new Error("Set AMD_REFERENCE_DIR to the folder of recorded NONMEM runs.");
  }
  return join(root, ...parts);
}

export function readExpected(kind: string, name: string) {
  return JSON.parse(readFileSync(referencePath(kind, name, "expected.json"), "utf8"));
}

export function recordedCases(kind: "fits" | "predictions" | "searches") {
  return readdirSync(referencePath(kind)).map((name) => ({
    name,
    path: (file: string) => referencePath(kind, name, file),
    expected: readExpected(kind, name),
  }));
}
