/** A table from a file whose cells have types, with each cell as a CSV would have it. Rows may be sparse. */
export type CellRows = readonly (readonly (string | undefined)[] | undefined)[];

export type MomentKind = "date" | "time" | "date-time";

export const secondsPerDay = 86_400;

/** The 15 digits that Excel and R write, which leave out the noise of binary fractions. */
export function numberText(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
}

/** A date counts its seconds from 1970. A time is a duration, and may exceed 24 hours. */
export function momentText(seconds: number, kind: MomentKind): string {
  const whole = Math.round(seconds);
  if (kind === "time") {
    const size = Math.abs(whole);
    const minutesAndSeconds = new Date((size % 3600) * 1000).toISOString().slice(14, 19);
    return `${whole < 0 ? "-" : ""}${Math.floor(size / 3600)}:${minutesAndSeconds}`;
  }
  const date = new Date(whole * 1000);
  if (Number.isNaN(date.getTime())) return "invalid date";
  return date.toISOString().slice(0, kind === "date" ? 10 : 19);
}

/** One line for each row, so that a message's line is the row that the user sees. */
export function csvText(rows: CellRows): string {
  const width = rows.reduce((widest, row) => Math.max(widest, row?.length ?? 0), 0);
  const quote = (cell = ""): string => {
    const text = cell.replace(/[\s\p{Cc}]+/gu, " ");
    return /[,;"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const line = (row: CellRows[number]): string =>
    row ? Array.from(row, (cell) => quote(cell)).join(",") + ",".repeat(width - row.length) : "";
  return `${Array.from(rows, line).join("\n")}\n`;
}
