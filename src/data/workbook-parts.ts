import { createRequire } from "node:module";
import type * as fflate from "fflate";
import { decodeText } from "./decode.ts";
import { InputError } from "./input-error.ts";
import { checkLimit } from "./limits.ts";

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Elements and attributes go by their names without a prefix, which differs between writers. */
export interface Visitor {
  readonly open?: (name: string, attributes: Attributes) => void;
  readonly text?: (text: string, within: readonly string[]) => void;
  readonly close?: (name: string) => void;
}

/** Walks one XML file of the archive, and says whether there is such a file. */
export type PartReader = (path: string, visitor: Visitor) => boolean;

type Decode = (text: string) => string;

/** What is used of saxen, which has no types. */
interface XmlParser {
  on(
    event: "openTag",
    hear: (name: string, read: () => Record<string, string>, decode: Decode) => void,
  ): void;
  on(event: "text", hear: (text: string, decode: Decode) => void): void;
  on(event: "cdata", hear: (text: string) => void): void;
  on(event: "closeTag" | "error", hear: () => void): void;
  parse(xml: string): void;
}

export function damagedWorkbook(file: string): InputError {
  return new InputError("This zip archive is not an .xlsx workbook, or is damaged.", {
    file,
    remedy: "Unpack it, or save the data as .xlsx or CSV.",
  });
}

export function openParts(bytes: Uint8Array, file: string): PartReader {
  const load = createRequire(import.meta.url);
  const { unzipSync }: typeof fflate = load("fflate");
  const { Parser }: { Parser: new () => XmlParser } = load("saxen");
  let unpacked = 0;
  const unpack = (path: string): Uint8Array | undefined => {
    const filter = ({ name, originalSize }: fflate.UnzipFileInfo): boolean => {
      if (name.toLowerCase() !== path.toLowerCase()) return false;
      unpacked += originalSize;
      checkLimit("fileBytes", unpacked, "bytes in the unpacked workbook", {
        file,
        remedy: "Save the sheet with the data as CSV.",
      });
      return true;
    };
    try {
      return Object.values(unzipSync(bytes, { filter }))[0];
    } catch (error) {
      throw error instanceof InputError ? error : damagedWorkbook(file);
    }
  };

  return (path, { open, text, close }) => {
    const part = unpack(path);
    if (!part) return false;
    const local = (name: string): string => name.slice(name.indexOf(":") + 1);
    const within: string[] = [];
    const parser = new Parser();
    parser.on("openTag", (name, read, decode) => {
      within.push(local(name));
      const attributes = Object.entries(read()).map(([key, value]) => [local(key), decode(value)]);
      open?.(local(name), Object.fromEntries(attributes));
    });
    parser.on("text", (value, decode) => text?.(decode(value), within));
    parser.on("cdata", (value) => text?.(value, within));
    parser.on("closeTag", () => {
      const name = within.pop() ?? "";
      close?.(name);
    });
    parser.on("error", () => {
      throw damagedWorkbook(file);
    });
    parser.parse(decodeText(part, file));
    if (within.length > 0) throw damagedWorkbook(file);
    return true;
  };
}
