/** The order of the fields under each of NM-TRAN's labels. */
export const dateOrders: Readonly<Record<string, readonly ("year" | "month" | "day")[]>> = {
  DATE: ["month", "day", "year"],
  DAT1: ["day", "month", "year"],
  DAT2: ["year", "month", "day"],
  DAT3: ["year", "day", "month"],
};

export interface DateFormat {
  readonly label: string;
  /** LAST20: years of one or two digits up to this are 20xx, and the rest 19xx. NM-TRAN's default is 50. */
  readonly last20?: number | undefined;
}

export interface Day {
  /** Only its difference from a day with as many fields has a meaning. */
  readonly number: number;
  readonly fields: number;
}

const millisecondsPerDay = 86_400_000;

export function isDateLabel(name: string | undefined): name is string {
  return name !== undefined && Object.hasOwn(dateOrders, name);
}

/** One field is a day's number, and two leave out the year, for which `usualYear` then stands. */
export function readDay(
  cell: string,
  { label, last20 = 50 }: DateFormat,
  usualYear: number,
): Day | undefined {
  if (/^[+-]?\d+(?:\.0*)?$/.test(cell)) return { number: Number(cell), fields: 1 };
  const fields = /^(\d{1,4})\D(\d{1,4})(?:\D(\d{1,4}))?$/.exec(cell)?.slice(1).filter(Boolean);
  if (!fields) return undefined;
  const order = (dateOrders[label] ?? []).filter((field) => fields.length === 3 || field !== "year");
  const written = fields[order.indexOf("year")];
  const [month, day] = [Number(fields[order.indexOf("month")]), Number(fields[order.indexOf("day")])];
  let year = written === undefined ? usualYear : Number(written);
  if (year < 100) year += year <= last20 ? 2000 : 1900;
  const date = new Date(Date.UTC(year, month - 1, day));
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  return { number: date.getTime() / millisecondsPerDay, fields: fields.length };
}
