import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { decodeText, foreignEncoding } from "./decode.ts";
import { InputError } from "./input-error.ts";
import { checkLimit } from "./limits.ts";
import type { TextFile } from "./rows.ts";
import { suggestion } from "./suggest.ts";

export function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** `role` is what a message calls the file. */
export function readText(file: string, role: string): TextFile {
  const bytes = readBytes(file, role);
  return { file, text: decodeText(bytes, file), foreignEncoding: foreignEncoding(bytes) };
}

export function readBytes(file: string, role: string): Buffer {
  try {
    checkLimit("fileBytes", statSync(file).size, "bytes", {
      file,
      remedy: `Check that this is the right ${role}.`,
    });
    return readFileSync(file);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") {
      throw new InputError(`The ${role} ${file} does not exist.`, {
        remedy: suggestion(basename(file), entriesOf(dirname(file)), "Check the path."),
      });
    }
    const [problem, remedy] =
      code === "EISDIR"
        ? ["is a folder", "Name the file in it."]
        : [`cannot be read (${code})`, "Check its permissions, and close any program that has locked it."];
    throw new InputError(`The ${role} ${file} ${problem}.`, { remedy });
  }
}
