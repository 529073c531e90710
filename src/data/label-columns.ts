import { eventLabels, plainName, reservedName, synonyms, unusedLabel } from "./column-names.ts";
import type { Datainfo } from "./datainfo.ts";
import type { HeadedTable } from "./headed-table.ts";
import { InputError } from "./input-error.ts";
import type { InputItem } from "./layout.ts";
import { nearest } from "./suggest.ts";

const purposes = {
  ID: "the subject",
  TIME: "the time since the subject's first record",
  DV: "the observed concentration",
  AMT: "the amount on each dose record",
} as const;

/** The `$INPUT` that a header stands for. */
export function labelColumns(
  table: HeadedTable,
  datainfo: Datainfo | undefined,
): { items: InputItem[]; notes: string[] } {
  const place = { file: table.file, line: table.headerLine };
  if (datainfo) checkAgreement(table, datainfo);
  const headings = datainfo?.columns.map(({ name }) => name) ?? table.headings;
  const names = headings.map((heading, at) => (datainfo?.columns[at]?.drop ? "" : plainName(heading)));
  const notes: string[] = [];

  const positions = new Map<string, number>();
  const claim = (label: string, matches: (name: string, at: number) => boolean): void => {
    const taken = [...positions.values()];
    const [at, another] = [...names.keys()].filter(
      (each) => names[each] && !taken.includes(each) && matches(names[each], each),
    );
    if (at === undefined || positions.has(label)) return;
    if (another !== undefined && (label !== "ID" || names[at] === names[another])) {
      throw new InputError(
        `Columns ${at + 1} (${headings[at]}) and ${another + 1} (${headings[another]}) could both be ${label}.`,
        { ...place, remedy: `Name one of them ${label}, and the other something else.` },
      );
    }
    positions.set(label, at);
  };
  for (const { label } of datainfo?.columns ?? []) {
    if (label) claim(label, (_, at) => datainfo?.columns[at]?.label === label);
  }
  for (const label of eventLabels) claim(label, (name) => name === label);
  for (const label of ["ID", "TIME", "DV", "AMT"] as const) {
    if (positions.has(label)) continue;
    for (const pattern of synonyms[label]) claim(label, (name) => pattern.test(name));
    const found = positions.get(label);
    if (found === undefined) {
      const meant = nearest(
        label,
        names.filter((name) => !eventLabels.includes(name)),
      );
      throw new InputError(`There is no ${label} column among ${headings.filter(Boolean).join(", ")}.`, {
        ...place,
        remedy: `Name the column of ${purposes[label]} ${label}.${meant ? ` Is it ${meant}?` : ""}`,
      });
    }
    notes.push(`${headings[found]} is read as ${label}, since no column has that name.`);
  }

  const used: string[] = [...positions.keys()];
  const items = names.map((name, at): InputItem => {
    const label = [...positions].find(([, position]) => position === at)?.[0];
    if (label) {
      const isKept = eventLabels.includes(label) && !reservedName.test(name) && !used.includes(name);
      if (isKept) used.push(name);
      return { name: label, ...(isKept && { synonym: name }), drop: false };
    }
    if (!name) {
      if (!datainfo && headings[at]) notes.push(`${headings[at]} is left out: a name needs Latin letters.`);
      return { drop: true };
    }
    const own = unusedLabel(reservedName.test(name) ? `${name}_DATA` : name, used);
    if (own !== name)
      notes.push(`Column ${at + 1}, ${headings[at]}, is called ${own}, since ${name} is taken.`);
    used.push(own);
    return { name: own, drop: false };
  });
  return { items, notes };
}

/** Columns are matched by position, so a description of another version of the file would mislabel them. */
function checkAgreement({ file, headings }: HeadedTable, { file: described, columns }: Datainfo): void {
  const details = { file: described, remedy: "List every column of the data file, in the file's order." };
  if (columns.length !== headings.length) {
    throw new InputError(
      `It describes ${columns.length} columns, but ${file} has ${headings.length}.`,
      details,
    );
  }
  const names = headings.map(plainName);
  for (const [at, { name }] of columns.entries()) {
    const position = names.indexOf(plainName(name));
    if (position >= 0 && names[at] !== plainName(name)) {
      throw new InputError(
        `${name} is column ${at + 1} here, but column ${position + 1} in ${file}.`,
        details,
      );
    }
  }
}
