import { isReset } from "../data/events.ts";
import { type Condition, compare, type Expression, number, symbol } from "../model/expression.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { assign, type Statement, when } from "../model/statement.ts";
import { perModel, timeDefinitions } from "./dataflow.ts";
import { freeName } from "./names.ts";
import { oralDose } from "./oral-dose.ts";
import { type DoseRecord, dosingPeriods, type RouteFlag, routeFlag } from "./route-flag.ts";

export const dosesOf: (model: Model) => DoseRecord[][] = perModel((model) =>
  dosingPeriods(model, oralDose(model).routes),
);

/** Undefined where all doses are oral. */
function oralFlag(model: Model): (RouteFlag & { readonly name: string }) | undefined {
  if (dosesOf(model).every((doses) => doses.every(({ isOral }) => isOral))) return undefined;
  const { routes, intravenous } = oralDose(model);
  const name = freeName(model, "BYMOUTH");
  return {
    name,
    ...routeFlag(model, name, routes, { oral: false, intravenous: intravenous.lag !== undefined }),
  };
}

/** Why the PK code cannot follow the times of the oral doses; undefined when it can. */
export function doseClockObstacle(model: Model): string | undefined {
  const { inputs } = oralDose(model);
  const doses = dosesOf(model).flat();
  if (inputs.has("infusion")) return "the RATE column already makes its doses infusions";
  if (model.pkCalls === "once") return "with CALLFL=1 its $PK does not see the times of the doses";
  if (timeDefinitions(model).length > 0) return "its $PK has model times (MTIME)";
  const isStacked = doses.some(({ steadyState }) => steadyState === 2);
  return isStacked ? "its data add steady states up (SS = 2)" : oralFlag(model)?.obstacle;
}

/**
 * What the PK code needs to follow the oral doses. NONMEM runs it ahead of the advance to an event, so a dose
 * that it sees is still to come. Only what the data use is written.
 */
export interface DoseClock {
  readonly pkCalls: Model["pkCalls"];
  /** Goes ahead of the code that reads `now`. */
  readonly code: readonly Statement[];
  /** The time of the event. */
  readonly now: Expression;
  /** An individual's first record, or a reset. */
  readonly isStart: Condition;
  /** An oral dose, on a record or an additional one. */
  readonly isOralDose: Condition;
  /** While NONMEM seeks a steady state, T runs from 0 to II. */
  readonly isSteadyState?: Condition | undefined;
}

export const either = (left: Condition, right: Condition | undefined): Condition =>
  right ? { kind: "or", left, right } : left;

export const both = (left: Condition, right: Condition | undefined): Condition =>
  right ? { kind: "and", left, right } : left;

export function doseClock(model: Model): DoseClock {
  const doses = dosesOf(model).flat();
  const exceeds = (name: string, value: number): Condition => compare(symbol(name), ">", number(value));
  const equals = (name: string, value: number): Condition => compare(symbol(name), "==", number(value));
  const flag = oralFlag(model);
  const seesAdditional = model.pkCalls === "every-event" || doses.some((dose) => dose.additional > 0);
  // At an additional dose, AMT, EVID and SS are those of the record that began the series.
  const onRecord = seesAdditional ? equals("DOSTIM", 0) : undefined;
  const now = seesAdditional ? freeName(model, "TEVENT") : "TIME";
  const hasResets = eventsOf(model).evid.some(isReset);
  return {
    pkCalls: seesAdditional ? "every-event" : "every-record",
    code: [
      ...(seesAdditional
        ? [assign(now, symbol("TIME")), when(exceeds("DOSTIM", 0), assign(now, symbol("DOSTIM")))]
        : []),
      ...(flag?.code ?? []),
    ],
    now: symbol(now),
    isStart: either(
      compare(symbol("NEWIND"), "<", number(2)),
      hasResets ? both(exceeds("EVID", 2), onRecord) : undefined,
    ),
    isOralDose: both(exceeds("AMT", 0), flag && equals(flag.name, 1)),
    isSteadyState: doses.some(({ steadyState }) => steadyState > 0)
      ? both(exceeds("SS", 0), onRecord)
      : undefined,
  };
}
