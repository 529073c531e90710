import { InputError } from "../data/input-error.ts";
import type { ControlRecord, SourceLine } from "./records.ts";

export const pkCallFlags = { "every-record": -1, "new-time": 0, once: 1, "every-event": -2 } as const;
export const errorCallFlags = { "every-record": -1, observations: 0 } as const;

const phrases: readonly (readonly [RegExp, number])[] = [
  [/NON[- ]?EVENT|ADDITIONAL|LAGGED/i, -2],
  [/ONCE|\bIND|\bI\.?R\b/i, 1],
  [/NEW|OBS/i, 0],
  [/EVERY/i, -1],
];

/** Takes `CALLFL=n`, or a phrase such as `(ONLY OBSERVATIONS)`, out of the code. */
export function readCalls<Calls extends string>(
  record: ControlRecord,
  flags: Readonly<Record<Calls | "every-record", number>>,
): { calls: Calls | "every-record"; code: ControlRecord } {
  let calls: Calls | "every-record" = "every-record";
  const lines = record.lines.map((line): SourceLine => {
    const [written, digits] =
      /^\(? *CALLFL *= *([+-]? *\d+)(?:\.0*)? *\)?$|^\([A-Z .,/-]+\)/i.exec(line.text) ?? [];
    if (written === undefined) return line;
    const flag =
      digits === undefined
        ? phrases.find(([phrase]) => phrase.test(written))?.[1]
        : Number(digits.replaceAll(" ", ""));
    const found = (Object.keys(flags) as Calls[]).find((key) => flags[key] === flag);
    if (found === undefined) {
      throw new InputError(`${written} in $${record.name} is not supported.`, {
        ...line.place,
        remedy: "Remove it; the code then runs on every record.",
      });
    }
    calls = found;
    return { ...line, text: line.text.slice(written.length).trim() };
  });
  return { calls, code: { ...record, lines } };
}
