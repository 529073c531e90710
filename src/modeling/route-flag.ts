import { findColumn } from "../data/dataset.ts";
import { isDose, isReset } from "../data/events.ts";
import type { DoseRoute } from "../model/compartments.ts";
import { type Condition, compare, number, symbol } from "../model/expression.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { assign, type Statement, when } from "../model/statement.ts";

export interface DoseRecord {
  readonly record: number;
  readonly isOral: boolean;
  readonly time: number;
  readonly interval: number;
  readonly additional: number;
  readonly steadyState: number;
}

/** The dose records of each individual, and anew after each reset. */
export function dosingPeriods(model: Model, oral: readonly DoseRoute[]): DoseRecord[][] {
  const { individuals, evid } = eventsOf(model);
  const periods: DoseRecord[][] = [];
  for (const { start, end } of individuals) {
    for (let record = start; record < end; record++) {
      if (record === start || isReset(evid[record])) periods.push([]);
      if (!isDose(evid[record])) continue;
      const item = (name: string): number => findColumn(model.dataset, name)?.[record] ?? 0;
      periods.at(-1)?.push({
        record,
        isOral: oral.some(({ cmt }) => cmt === item("CMT")),
        time: item("TIME"),
        interval: item("II"),
        additional: item("ADDL"),
        steadyState: item("SS"),
      });
    }
  }
  return periods;
}

/** PK code that sets a variable to 1 for an oral dose and to 0 for an intravenous one. */
export interface RouteFlag {
  readonly pkCalls: Model["pkCalls"];
  readonly code: readonly Statement[];
  /** Why the code would be wrong for these data. */
  readonly obstacle?: string | undefined;
}

/**
 * CMT is read on dose records only: an export may renumber it and keep the old values in another column, which
 * at an additional dose has the next record's value. Such a dose goes by the only route that has any, or else
 * by the route of the latest dose record.
 */
export function routeFlag(
  model: Model,
  flag: string,
  oral: readonly DoseRoute[],
  lagged: { readonly oral: boolean; readonly intravenous: boolean },
): RouteFlag {
  const periods = dosingPeriods(model, oral);
  const series = periods.flat().filter(({ additional }) => additional > 0);
  const isGiven = compare(symbol("AMT"), ">", number(0));
  const onRecords = (condition: Condition): Statement =>
    when(
      condition,
      assign(flag, number(0)),
      ...oral.map(({ cmt }) => when(compare(symbol("CMT"), "==", number(cmt)), assign(flag, number(1)))),
    );
  if (series.length === 0 && model.pkCalls !== "every-event")
    return { pkCalls: "every-record", code: [onRecords(isGiven)] };

  const code = [onRecords({ kind: "and", left: isGiven, right: compare(symbol("DOSTIM"), "==", number(0)) })];
  const isOral = lagged.oral || series.some((dose) => dose.isOral);
  if (isOral !== (lagged.intravenous || series.some((dose) => !dose.isOral))) {
    const between = when(compare(symbol("DOSTIM"), ">", number(0)), assign(flag, number(Number(isOral))));
    return { pkCalls: "every-event", code: [...code, between] };
  }
  const interleaves = periods.some((doses) =>
    doses.some(
      ({ isOral, time, additional, interval }, index) =>
        additional > 0 &&
        doses
          .slice(index + 1)
          .some((other) => other.isOral !== isOral && other.time <= time + additional * interval),
    ),
  );
  const obstacle = "doses by one route fall within a series of additional doses (ADDL) by the other";
  return { pkCalls: "every-event", code, obstacle: interleaves ? obstacle : undefined };
}
