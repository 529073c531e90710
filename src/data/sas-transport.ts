/*
 * SAS transport (XPORT) files, versions 5 and 8: records of 80 bytes, with headers, a description of each
 * variable and then the observations, which run on across records and are padded with blanks at the end.
 */
import { decodeNarrow } from "./decode.ts";
import { InputError } from "./input-error.ts";
import { type CellRows, momentText, numberText, secondsPerDay } from "./typed-cells.ts";

interface Variable {
  readonly name: string;
  readonly isNumeric: boolean;
  readonly format: string;
  readonly offset: number;
  readonly length: number;
}

const recordBytes = 80;
const headerMark = "HEADER RECORD*******";
/** SAS counts from 1960. */
const epoch = -3653 * secondsPerDay;
const blank = 0x20;

export function isSasTransport(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, headerMark.length + 3) === `${headerMark}LIB`;
}

/** The names of the variables, and then the observations. */
export function readSasTransport(bytes: Buffer, file: string): CellRows {
  const damaged = new InputError("This SAS transport file is incomplete or damaged.", {
    file,
    remedy: "Copy it again, as a binary file, or export the data as CSV.",
  });
  const findHeader = (name: string, from: number): number => {
    let at = bytes.indexOf(headerMark + name, from);
    while (at > 0 && at % recordBytes !== 0) at = bytes.indexOf(headerMark + name, at + 1);
    return at;
  };
  const member = findHeader("MEMB", 0);
  const names = findHeader("NAM", 0);
  const observations = findHeader("OBS", 0);
  if (member < 0 || names < member || observations < names || bytes.length % recordBytes !== 0) throw damaged;
  if (findHeader("MEMB", observations) >= 0) {
    throw new InputError("This SAS transport file holds more than one dataset.", {
      file,
      remedy: "Export the PK dataset alone.",
    });
  }

  const figure = (start: number, end: number): number => Number(bytes.toString("latin1", start, end));
  const [size, count] = [figure(member + 74, member + 78), figure(names + 48, names + 58)];
  const first = names + recordBytes;
  // A description has 140 bytes, or 136 from VMS.
  if (![136, 140].includes(size) || !(count >= 1 && first + count * size <= observations)) throw damaged;
  const hasLongNames = textOf(bytes.subarray(member + 20, member + 28)) === "MEMBV8";
  const variables = Array.from({ length: count }, (_, at) =>
    readVariable(bytes.subarray(first + at * size, first + (at + 1) * size), hasLongNames),
  );
  const width = variables.reduce((sum, { length }) => sum + length, 0);
  const fits = ({ isNumeric, offset, length }: Variable): boolean =>
    offset + length <= width && (isNumeric ? length >= 2 && length <= 8 : length >= 1);
  if (!variables.every(fits)) throw damaged;

  const rows = [variables.map(({ name }) => name)];
  const isPadding = (at: number): boolean =>
    bytes.length - at < recordBytes && bytes.subarray(at).every((byte) => byte === blank);
  for (let at = observations + recordBytes; !isPadding(at); at += width) {
    if (at + width > bytes.length) throw damaged;
    const row = bytes.subarray(at, at + width);
    rows.push(variables.map((each) => cellText(row.subarray(each.offset, each.offset + each.length), each)));
  }
  return rows;
}

function readVariable(bytes: Buffer, hasLongNames: boolean): Variable {
  return {
    name: (hasLongNames && textOf(bytes.subarray(88, 120))) || textOf(bytes.subarray(8, 16)),
    isNumeric: bytes.readUInt16BE(0) === 1,
    format: textOf(bytes.subarray(56, 64)).toUpperCase(),
    offset: bytes.readUInt32BE(84),
    length: bytes.readUInt16BE(4),
  };
}

function textOf(bytes: Buffer): string {
  return decodeNarrow(bytes).replaceAll("\0", " ").trim();
}

function cellText(bytes: Buffer, { isNumeric, format }: Variable): string {
  if (!isNumeric) return textOf(bytes);
  const value = ibmNumber(bytes);
  if (value === undefined) return ".";
  if (/^(?:DATETIME|DATEAMPM|(?:[BE]|IS)8601DT)/.test(format)) return momentText(epoch + value, "date-time");
  if (/^(?:TIME|TOD|HHMM|(?:[BE]|IS)8601TM)/.test(format)) return momentText(value, "time");
  if (/^(?:DATE|YYMMDD|MMDDYY|DDMMYY|WORDDAT|WEEKDAT|(?:[BE]|IS)8601DA)/.test(format)) {
    return momentText(epoch + value * secondsPerDay, "date");
  }
  return numberText(value);
}

/**
 * A sign, a power of 16 in excess of 64, and a fraction of up to 7 bytes. A missing value has a fraction of
 * zero after one of the characters `.`, `_` and `A` to `Z`.
 */
export function ibmNumber(bytes: Uint8Array): number | undefined {
  const head = bytes[0] ?? 0;
  const fraction = bytes.subarray(1).reduceRight((sum, byte) => (sum + byte) / 256, 0);
  if (fraction === 0) return /[._A-Z]/.test(String.fromCharCode(head)) ? undefined : 0;
  return (head & 0x80 ? -1 : 1) * fraction * 16 ** ((head & 0x7f) - 64);
}
