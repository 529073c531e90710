import { InputError } from "../data/input-error.ts";
import { checkLimit } from "../data/limits.ts";
import type { PassiveRecord } from "../model/steps.ts";
import type { CodeRecord } from "./dialect.ts";
import { words } from "./keywords.ts";
import { optionName, readOptions, unquote, unsupportedOption } from "./options.ts";
import { type ControlRecord, checkLineLength, type FilePlace, type SourceLine } from "./records.ts";

export interface Abbreviations {
  /** Applies every `REPLACE`, in order, and says how the code is to be read. */
  readonly expand: (record: ControlRecord) => CodeRecord;
  /** The options that are left, for the printed model. */
  readonly passive: readonly PassiveRecord[];
}

type Replacement = readonly [from: string, to: string];

const harmless = words("DERIV2 COMRES COMSAV DES FASTDER NOFASTDER CHECKMU NOCHECKMU");
const refused = words("DECLARE FUNCTION VECTOR DERIV1");
const side = `"[^"]*"|'[^']*'|[\\w.]+(?: *\\([^)]*\\))?(?=[\\s,=]|$)|[^\\s=]+`;
const replaceOption = new RegExp(`(?:\\bREP[A-Z]* +|^)(${side}) *= *(${side})`, "gi");

export function readAbbreviations(records: readonly ControlRecord[]): Abbreviations {
  const replacements: Replacement[] = [];
  const selections = new Map<string, readonly string[]>();
  const integers = new Set<string>();
  const kept: string[] = [];
  const declarations: string[] = [];
  let protects = false;
  for (const record of records) {
    let replacing = false;
    const lines = record.lines.map((line): SourceLine => {
      const replaced = line.text.replace(replaceOption, (whole, from: string, to: string) => {
        replacing ||= !whole.startsWith(from);
        if (!replacing || harmless.includes(from.toUpperCase())) return whole;
        replacements.push(...spellOut(unquote(from), unquote(to), selections, line.place));
        return "";
      });
      const text = replaced.replace(/\bDEC[A-Z]* +(.*)$/i, (_, list: string) => {
        for (const name of declaredIntegers(list, line.place)) integers.add(name);
        declarations.push(`DECLARE ${list}`);
        return "";
      });
      return { ...line, text };
    });
    for (const option of readOptions({ ...record, lines })) {
      const name = optionName(option, [...harmless, ...refused, "PROTECT", "REPLACE"], "ABBREVIATED");
      if (harmless.includes(name)) kept.push(option.text);
      else if (name === "PROTECT") protects = true;
      else throw unsupportedOption(option, "ABBREVIATED");
    }
  }
  const expandLine = (line: SourceLine): SourceLine => {
    const text = replacements.reduce((done, next) => replace(done, next, line.place), line.text);
    const [unguarded] = (protects && /\bD?(?:A?TAN|ASIN|ACOS)(?= *\()/i.exec(text)) || [];
    if (unguarded === undefined) return { ...line, text };
    throw new InputError(`${unguarded} under $ABBREVIATED PROTECT is not supported.`, {
      ...line.place,
      remedy: "Remove PROTECT, and use PLOG, PEXP or PDZ where needed.",
    });
  };
  const dialect = { protects, integers, selections };
  return {
    expand: (record) => ({ ...record, lines: record.lines.map(expandLine), dialect }),
    passive: [kept.join(" "), ...declarations].filter(Boolean).map((text) => ({ name: "ABBREVIATED", text })),
  };
}

/** The integers in a list such as `INTEGER I, DOWHILE J, X`. A type holds up to the next comma. */
function declaredIntegers(list: string, place: FilePlace): string[] {
  const [array] = /\w+ *\([^)]*\)?/.exec(list) ?? [];
  if (array !== undefined) {
    throw new InputError(`DECLARE ${array} makes an array, which is not supported.`, {
      ...place,
      remedy: "Use one variable for each element.",
    });
  }
  return list
    .toUpperCase()
    .split(",")
    .map(words)
    .filter((names) => names.includes("INTEGER") || names.includes("DOWHILE"))
    .flatMap((names) => names.filter((name) => !["INTEGER", "DOWHILE"].includes(name)));
}

/** `THETA(CL,V)=THETA(1,2)` is short for one replacement per label. `ETA(OCC)=ETA(3,4)` is a selection. */
function spellOut(
  from: string,
  to: string,
  selections: Map<string, readonly string[]>,
  place: FilePlace,
): Replacement[] {
  const [left, right] = [from, to].map((text) =>
    /^(THETA|ETA|EPS|ERR|A|A_0|DADT) *\(([^()]*)\)$/i.exec(text),
  );
  if (!left || !right) return [[from, to]];
  const labels = (left[2] ?? "").split(",").map((label) => label.trim());
  const subscripts = expandRanges(right[2] ?? "", place);
  if (labels.length === subscripts.length) {
    return labels.map((label, index) => [`${left[1]}(${label})`, `${right[1]}(${subscripts[index]})`]);
  }
  if (labels.length > 1 || left[1]?.toUpperCase() !== right[1]?.toUpperCase()) {
    throw new InputError(`REPLACE ${from}=${to} is not supported.`, {
      ...place,
      remedy: "Give one number for each label, or select by one data item, as in ETA(OCC_CL)=ETA(3,4).",
    });
  }
  selections.set(`${left[1]}(${labels[0]})`.toUpperCase(), subscripts);
  return [];
}

/** The members of a list such as `1, 3 TO 7 BY 2` or `4:6`. */
export function expandRanges(list: string, place: FilePlace): string[] {
  const parts = list.match(/\d+ *(?::|TO) *\d+(?: *BY *-?\d+)?|[^\s,]+/gi) ?? [];
  let members = 0;
  return parts.flatMap((part) => {
    const range = /^(\d{1,4}) *(?::|TO) *(\d{1,4})(?: *BY *-?([1-9]\d*))?$/i.exec(part);
    if (!range) return [part];
    const [first, last, size] = [Number(range[1]), Number(range[2]), Number(range[3] ?? 1)];
    const length = Math.floor(Math.abs(last - first) / size) + 1;
    members += length;
    checkLimit("listMembers", members, "numbers in the ranges of one list", {
      ...place,
      remedy: "Check their ends.",
    });
    return Array.from({ length }, (_, index) => String(first + index * size * Math.sign(last - first)));
  });
}

function replace(text: string, [from, to]: Replacement, place: FilePlace): string {
  const parts = (from.match(/\w+|\S/g) ?? []).map((part) => (/\w/.test(part) ? part : `[\\${part}]`));
  if (parts.length === 0) return text;
  const [before, after] = [/^\w/.test(from) ? "\\b" : "", /\w$/.test(from) ? "\\b" : ""];
  let { length } = text;
  return text.replace(new RegExp(`${before}${parts.join(" *")}${after}`, "gi"), (found) => {
    length += to.length - found.length;
    checkLineLength(length, place, "Check whether one REPLACE in $ABBREVIATED multiplies another.");
    return to;
  });
}
