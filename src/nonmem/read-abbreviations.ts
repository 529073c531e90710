import { InputError } from "../data/input-error.ts";
import type { PassiveRecord } from "../model/steps.ts";
import { words } from "./keywords.ts";
import { optionName, readOptions, unquote, unsupportedOption } from "./options.ts";
import type { ControlRecord, FilePlace, SourceLine } from "./records.ts";

export interface Abbreviations {
  /** Applies every `REPLACE`, in order. */
  readonly expand: (record: ControlRecord) => ControlRecord;
  /** The options that are left, for the printed model. */
  readonly passive: readonly PassiveRecord[];
}

type Replacement = readonly [from: string, to: string];

const harmless = words("DERIV2 COMRES COMSAV DES FASTDER NOFASTDER CHECKMU NOCHECKMU");
const refused = words("PROTECT DECLARE FUNCTION VECTOR DERIV1");
const side = `"[^"]*"|'[^']*'|[\\w.]+(?: *\\([^)]*\\))?(?=[\\s,=]|$)|[^\\s=]+`;
const replaceOption = new RegExp(`(?:\\bREP[A-Z]* +|^)(${side}) *= *(${side})`, "gi");

export function readAbbreviations(records: readonly ControlRecord[]): Abbreviations {
  const replacements: Replacement[] = [];
  const kept: string[] = [];
  for (const record of records) {
    let replacing = false;
    const lines = record.lines.map((line): SourceLine => {
      const text = line.text.replace(replaceOption, (whole, from: string, to: string) => {
        replacing ||= !whole.startsWith(from);
        if (!replacing || harmless.includes(from.toUpperCase())) return whole;
        replacements.push(...spellOut(unquote(from), unquote(to), line.place));
        return "";
      });
      return { ...line, text };
    });
    for (const option of readOptions({ ...record, lines })) {
      const name = optionName(option, [...harmless, ...refused, "REPLACE"], "ABBREVIATED");
      if (harmless.includes(name)) kept.push(option.text);
      else if (name !== "PROTECT") throw unsupportedOption(option, "ABBREVIATED");
      else
        throw unsupportedOption(option, "ABBREVIATED", "Remove it, and use PLOG, PEXP or PDZ where needed.");
    }
  }
  const expandLine = (line: SourceLine): SourceLine => ({
    ...line,
    text: replacements.reduce(replace, line.text),
  });
  return {
    expand: (record) => ({ ...record, lines: record.lines.map(expandLine) }),
    passive: kept.length > 0 ? [{ name: "ABBREVIATED", text: kept.join(" ") }] : [],
  };
}

/** `THETA(CL,V)=THETA(1,2)` is short for one replacement per label. */
function spellOut(from: string, to: string, place: FilePlace): Replacement[] {
  const [left, right] = [from, to].map((text) => /^(THETA|ETA|EPS|ERR|A|A_0) *\((.*)\)$/i.exec(text));
  if (!left || !right) return [[from, to]];
  const labels = (left[2] ?? "").split(",").map((label) => label.trim());
  const subscripts = expandRanges(right[2] ?? "");
  if (labels.length !== subscripts.length) {
    throw new InputError(`REPLACE ${from}=${to} selects by a data item, which is not supported.`, {
      ...place,
      remedy: "Write one IF for each value, as in IF (OCC.EQ.1) IOV = ETA(3).",
    });
  }
  return labels.map((label, index) => [`${left[1]}(${label})`, `${right[1]}(${subscripts[index]})`]);
}

/** The members of a list such as `1, 3 TO 7 BY 2` or `4:6`. */
export function expandRanges(list: string): string[] {
  const parts = list.match(/\d+ *(?::|TO) *\d+(?: *BY *-?\d+)?|[^\s,]+/gi) ?? [];
  return parts.flatMap((part) => {
    const range = /^(\d{1,4}) *(?::|TO) *(\d{1,4})(?: *BY *-?([1-9]\d*))?$/i.exec(part);
    if (!range) return [part];
    const [first, last, size] = [Number(range[1]), Number(range[2]), Number(range[3] ?? 1)];
    const length = Math.floor(Math.abs(last - first) / size) + 1;
    return Array.from({ length }, (_, index) => String(first + index * size * Math.sign(last - first)));
  });
}

function replace(text: string, [from, to]: Replacement): string {
  const parts = (from.match(/\w+|\S/g) ?? []).map((part) => (/\w/.test(part) ? part : `[\\${part}]`));
  if (parts.length === 0) return text;
  const [before, after] = [/^\w/.test(from) ? "\\b" : "", /\w$/.test(from) ? "\\b" : ""];
  return text.replace(new RegExp(`${before}${parts.join(" *")}${after}`, "gi"), () => to);
}
