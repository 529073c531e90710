import { describe, expect, it } from "vitest";
import { decodeText } from "../../src/data/decode.ts";

const text = "ID,SITE\n1,Malmö\n";
const marked = `\ufeff${text}`;

describe("decodeText", () => {
  it.each([
    ["UTF-8", Buffer.from(text)],
    ["UTF-8 with a byte-order mark", Buffer.from(marked)],
    ["UTF-16", Buffer.from(marked, "utf16le")],
    ["big-endian UTF-16", Buffer.from(marked, "utf16le").swap16()],
    ["UTF-16 without a mark", Buffer.from(text, "utf16le")],
    ["the Windows code page", Buffer.from(text, "latin1")],
    ["Windows line ends", Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["old Mac line ends", Buffer.from(text.replaceAll("\n", "\r"))],
    ["a DOS end-of-file mark", Buffer.from(`${text}\x1a`)],
  ])("reads %s", (_, bytes) => {
    expect(decodeText(bytes, "pk.csv")).toBe(text);
  });

  it("names what is not text", () => {
    expect(() => decodeText(Buffer.from("PK\x03\x04"), "pk.xlsx")).toThrow(/pk.xlsx: .*Excel/);
    expect(() => decodeText(Buffer.from("some\0bytes here"), "pk.rds")).toThrow(/not a text file/);
  });
});
