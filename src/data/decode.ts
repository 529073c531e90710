import { InputError } from "./input-error.ts";

const foreignFormats: readonly (readonly [signature: readonly number[], description: string])[] = [
  [[0x50, 0x4b, 0x03, 0x04], "an Excel workbook or a zip archive"],
  [[0xd0, 0xcf, 0x11, 0xe0], "an Excel or Word document in the old format or with a password"],
  [[...Buffer.from("HEADER RECORD*******LIB")], "a SAS transport file"],
  [[...Buffer.from("**COMPRESSED**")], "a SAS file from PROC CPORT"],
  [[0x1f, 0x8b], "a gzip archive"],
  [[0xff, 0xfe, 0x00, 0x00], "UTF-32 text"],
  [[0x00, 0x00, 0xfe, 0xff], "UTF-32 text"],
];

/**
 * Reads UTF-8, UTF-16 or, failing those, the Western Windows code page. Every line of the result ends
 * in `\n`. A wrong guess at the code page can spoil a comment, but no number: those are ASCII in all.
 */
export function decodeText(bytes: Uint8Array, file: string): string {
  const remedy = "Save it as plain text or CSV, in UTF-8.";
  const foreign = foreignFormats.find(([signature]) => signature.every((byte, at) => bytes[at] === byte));
  if (foreign) throw new InputError(`This is ${foreign[1]}, which cannot be read as text.`, { file, remedy });
  const text = decode(bytes);
  if (text.includes("\0")) throw new InputError("This is not a text file.", { file, remedy });
  return normalizeLines(text);
}

/** Also removes byte-order marks, which joined files have in the middle, and the DOS end-of-file mark. */
export function normalizeLines(text: string): string {
  return text
    .replace(/\r*\n|\r/g, "\n")
    .replaceAll("\ufeff", "")
    .replaceAll("\x1a", "");
}

/** What a program that reads bytes as ASCII, as NONMEM does, would trip over. */
export function foreignEncoding(bytes: Uint8Array): string | undefined {
  if (utf16Encoding(bytes)) return "the encoding UTF-16";
  if (hasUtf8Mark(bytes)) return "a byte-order mark";
  return bytes.includes(0x0d) && !bytes.includes(0x0a) ? "old Mac line ends" : undefined;
}

function hasUtf8Mark(bytes: Uint8Array): boolean {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
}

function decode(bytes: Uint8Array): string {
  const wide = utf16Encoding(bytes);
  return wide ? new TextDecoder(wide).decode(bytes) : decodeNarrow(bytes);
}

/** UTF-8, or else the Western Windows code page. */
export function decodeNarrow(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder(hasUtf8Mark(bytes) ? "utf-8" : "windows-1252").decode(bytes);
  }
}

/** Without a byte-order mark, UTF-16 shows in that every other byte of mostly Latin text is zero. */
function utf16Encoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const start = bytes.subarray(0, 1024);
  const mostlyZero = (parity: number): boolean =>
    start.filter((byte, at) => byte === 0 && at % 2 === parity).length > start.length / 4;
  if (mostlyZero(1)) return "utf-16le";
  return mostlyZero(0) ? "utf-16be" : undefined;
}
