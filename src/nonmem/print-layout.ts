import { InputError } from "../data/input-error.ts";
import type { DataLayout, InputItem, RowFilter } from "../data/layout.ts";
import { recordLines } from "./lines.ts";
import { filterSpellings } from "./read-layout.ts";

export function printLayout(layout: DataLayout, dataFile: string): string[] {
  const { commentCharacter, nullValue, recordLimit, last20, translations = [] } = layout;
  const divisions = translations.map(({ column, divisor, decimals }) => `${column}/${divisor}/${decimals}`);
  const character = (text: string): string => (/^[\w@#]$/.test(text) ? text : quote(text));
  return [
    ...recordLines("INPUT", layout.items.map(itemText)),
    ...recordLines("DATA", [
      /^[\w./\\:+-]+$/.test(dataFile) ? dataFile : quote(dataFile),
      ...(commentCharacter === undefined ? [] : [`IGNORE=${character(commentCharacter)}`]),
      ...layout.ignore.map((filter) => `IGNORE=(${filterText(filter)})`),
      ...layout.accept.map((filter) => `ACCEPT=(${filterText(filter)})`),
      ...(nullValue === undefined ? [] : [`NULL=${character(nullValue)}`]),
      ...(recordLimit === undefined ? [] : [`RECORDS=${recordLimit}`]),
      ...(divisions.length === 0 ? [] : [`TRANSLATE=(${divisions.join(",")})`]),
      ...(last20 === undefined ? [] : [`LAST20=${last20}`]),
      ...layout.otherOptions,
    ]),
  ];
}

function itemText({ name, synonym, drop }: InputItem): string {
  if (name === undefined) return "DROP";
  if (drop) return `${name}=DROP`;
  return synonym === undefined ? name : `${synonym}=${name}`;
}

function filterText({ column, operator, value }: RowFilter): string {
  return `${column}${filterSpellings[operator][0]}${/^[\w+-][\w.+-]*$|^\.\d+$/.test(value) ? value : quote(value)}`;
}

function quote(text: string): string {
  const mark = ["'", '"'].find((one) => !text.includes(one));
  if (mark !== undefined && !/\p{Cc}/u.test(text)) return `${mark}${text}${mark}`;
  throw new InputError(`${JSON.stringify(text)} cannot be written in $DATA.`, {
    remedy: "Choose a name without quotes or line ends.",
  });
}
