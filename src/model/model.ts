import type { Dataset } from "../data/dataset.ts";
import { type Events, readEvents } from "../data/events.ts";
import type { DataLayout } from "../data/layout.ts";
import { type ColumnRoles, noRoles } from "../data/roles.ts";
import type { System } from "./compartments.ts";
import type { ParameterSet } from "./parameters.ts";
import type { Prior } from "./prior.ts";
import type { Statement } from "./statement.ts";
import type { CovarianceStep, EstimationStep, FollowUp, PassiveRecord, Table } from "./steps.ts";

/** `$MIX`. Each individual belongs to one of the subpopulations, whose number the other code reads as MIXNUM. */
export interface Mixture {
  readonly count: number;
  /** Runs on an individual's first observation record, and assigns `P(1)`, `P(2)` and so on, under those very names. */
  readonly code: readonly Statement[];
}

/** `$ETAS`: where the search for an individual's etas also starts. */
export interface InitialEtas {
  /** By the individual's place in the dataset; one set serves for all when there is only one. */
  readonly individuals: readonly Readonly<Record<string, number>>[];
}

/** All of a model but its records. Plain JSON, so it can be stored, hashed and sent to a worker. */
export interface ModelDefinition extends ParameterSet {
  readonly name: string;
  readonly description: string;
  /** Comment lines that belong to no statement or parameter, such as a run record's header. */
  readonly notes: readonly string[];
  readonly layout: DataLayout;
  /** Absent until a run has worked them out; read them with `rolesOf`. */
  readonly roles?: ColumnRoles;
  /** Runs before the system advances to a record. Empty without a system. */
  readonly pk: readonly Statement[];
  /** On which records the PK code runs (CALLFL -1, 0 and 1); "every-event" adds lagged and additional doses (-2). */
  readonly pkCalls: "every-record" | "new-time" | "once" | "every-event";
  /** Null for a `$PRED` model. */
  readonly system: System | null;
  /** Runs after the record's event and assigns Y: `$ERROR`, or the whole of `$PRED`. */
  readonly error: readonly Statement[];
  readonly errorCalls: "every-record" | "observations";
  readonly mixture?: Mixture;
  readonly prior?: Prior;
  readonly initialEtas?: InitialEtas;
  /** In order; each starts where the one before ended. Empty when the model only simulates. */
  readonly estimation: readonly EstimationStep[];
  readonly covariance: CovarianceStep | null;
  readonly tables: readonly Table[];
  readonly passiveRecords: readonly PassiveRecord[];
  readonly followUps?: readonly FollowUp[];
}

/** A population model with its data. Immutable: a transformation returns a new one. */
export interface Model extends ModelDefinition {
  readonly dataset: Dataset;
}

export function definitionOf({ dataset: _, ...definition }: Model): ModelDefinition {
  return definition;
}

export function eventsOf(model: Model): Events {
  return readEvents(model.dataset, { dosing: model.system !== null });
}

export function rolesOf(model: ModelDefinition): ColumnRoles {
  return model.roles ?? noRoles;
}
