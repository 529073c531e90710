import { isNull } from "./cells.ts";
import { type DateFormat, type Day, dateOrders, readDay } from "./dates.ts";
import { parseNumber } from "./fortran-number.ts";
import { InputError } from "./input-error.ts";

/** When a record took place, as its cells say. */
export interface Moment {
  readonly line: number;
  readonly time: string;
  readonly date: string;
  /** On an individual's first record, and on a reset. */
  readonly restarts: boolean;
}

export interface Calendar {
  readonly file: string;
  /** Absent without a date column. */
  readonly format?: DateFormat | undefined;
  readonly warn?: ((message: string) => void) | undefined;
}

const [commonYear, leapYear] = [2001, 2004];

/** `hh:mm` or `hh:mm:ss` in hours. They may exceed 24. */
export function clockHours(cell: string): number | undefined {
  const match = /^([+-]?)(\d*):([0-5]?\d)(?::([0-5]?\d(?:\.\d*)?))?$/.exec(cell);
  if (!match) return undefined;
  const [, sign, hours, minutes, seconds = 0] = match;
  return (sign === "-" ? -1 : 1) * (Number(hours) + Number(minutes) / 60 + Number(seconds) / 3600);
}

/** NM-TRAN hands NONMEM what it has computed as text, so the further digits are lost. */
export function toDecimals(value: number, decimals = 2): number {
  return Number(value.toFixed(decimals)) + 0;
}

/** The hours since the last restart, to two decimals. */
export function elapsedHours(moments: readonly Moment[], calendar: Calendar): Float64Array {
  const days = elapsedDays(moments, calendar);
  let origin = 0;
  return Float64Array.from(moments, ({ time, line, restarts }, at) => {
    const hours = isNull(time) ? 0 : (clockHours(time) ?? parseNumber(time));
    if (hours === undefined) {
      throw new InputError(`TIME is ${JSON.stringify(time.slice(0, 40))}, which is not a time of day.`, {
        file: calendar.file,
        line,
        remedy: "Write hh:mm, hh:mm:ss or decimal hours, on the 24-hour clock.",
      });
    }
    if (restarts) origin = hours;
    return toDecimals(24 * (days[at] ?? 0) + hours - origin);
  });
}

/** The days since the last restart. */
export function elapsedDays(moments: readonly Moment[], { file, format, warn }: Calendar): number[] {
  if (!format) return moments.map(() => 0);
  const periods: Moment[][] = [];
  for (const moment of moments) {
    if (moment.restarts || periods.length === 0) periods.push([]);
    periods.at(-1)?.push(moment);
  }
  const read = ({ date }: Moment, year: number): Day | undefined =>
    readDay(isNull(date) ? "0" : date, format, year);
  let doubt: Moment | undefined;
  const days = periods.flatMap((period) => {
    const inYear = (year: number): number[] => {
      const [first] = period;
      const origin = first && read(first, year);
      return period.map((moment) => {
        const day = read(moment, year);
        if (origin && day?.fields === origin.fields) return day.number - origin.number;
        throw unreadable(moment, day && first, format.label, file);
      });
    };
    const ifLeap = inYear(leapYear);
    if (period.some((moment) => !read(moment, commonYear))) return ifLeap;
    const ifCommon = inYear(commonYear);
    doubt ??= period.find((_, at) => ifCommon[at] !== ifLeap[at]);
    return ifCommon;
  });
  if (doubt)
    warn?.(`${file}, line ${doubt.line}: ${format.label} has no year, so February is taken to have 28 days.`);
  return days;
}

function unreadable(
  { date, line }: Moment,
  unlike: Moment | undefined,
  label: string,
  file: string,
): InputError {
  const shown = `${label} is ${JSON.stringify(date.slice(0, 40))}`;
  if (unlike) {
    return new InputError(`${shown}, but ${JSON.stringify(unlike.date)} on line ${unlike.line}.`, {
      file,
      line,
      remedy: "Give every record of a subject a date, in the same form.",
    });
  }
  const labels = Object.entries(dateOrders).map(([name, order]) => `${name} for ${order.join("-")}`);
  return new InputError(`${shown}, which is no date in the order ${dateOrders[label]?.join("-")}.`, {
    file,
    line,
    remedy: `Write it in numbers, and label the column by its order: ${labels.join(", ")}.`,
  });
}
