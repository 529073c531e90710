import { type CensoredRecords, censoringColumns } from "../data/censored-records.ts";
import { recordPlace } from "../data/check-records.ts";
import { leaveOut } from "../data/complete-events.ts";
import { findColumn, setColumn, withColumn } from "../data/dataset.ts";
import { InputError } from "../data/input-error.ts";
import { compare, type Expression, negate, number, symbol } from "../model/expression.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { assign } from "../model/statement.ts";
import type { EstimationStep } from "../model/steps.ts";
import { censor } from "./censor.ts";
import { changeOutput } from "./change-output.ts";
import { dependentVariables } from "./dependent-variables.ts";
import { hasLikelihood } from "./likelihood-code.ts";
import { freeName } from "./names.ts";
import { isLogTransformed, observationScale } from "./observation-scale.ts";

export const blqMethods = ["m1", "m3", "m4", "m5", "m6", "m7"] as const;
export type BlqMethod = (typeof blqMethods)[number];

type Below = Pick<CensoredRecords, "records" | "limits">;

/**
 * Treats the observations below the limit of quantification by one of the methods of Beal (2001).
 * Each dependent variable that has some is treated by itself, on its own scale and with its own error.
 */
export function applyBlqMethod(model: Model, method: BlqMethod, below: Below): Model {
  const found = new Set(below.records);
  const variables = dependentVariables(model);
  const affected = variables.filter(({ records }) => records.some((record) => found.has(record)));
  return (affected.length > 0 ? affected : variables.slice(0, 1)).reduce(
    (treated, { dvid }) => changeOutput(treated, dvid, (view) => applyToOne(view, method, below)),
    model,
  );
}

function applyToOne(model: Model, method: BlqMethod, { records: found, limits }: Below): Model {
  const { observed, observationCount } = eventsOf(model);
  const records = found.filter((record) => observed[record]);
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, { remedy });
  };
  if (hasLikelihood(model)) {
    refuse(`Y is a likelihood in model ${model.name} already, as under M3.`, "Leave --lloq-method out.");
  }
  if (records.length === observationCount) {
    refuse("Every observation is below the limit of quantification.", "Give the limit in the unit of DV.");
  }
  const unknown = records.find((record) => Number.isNaN(limits[record]));
  if (unknown !== undefined && method !== "m1" && method !== "m7") {
    throw new InputError(
      `${method.toUpperCase()} needs the limit of quantification, and this record has none.`,
      {
        ...recordPlace(model.dataset, unknown),
        remedy: "Give it with --lloq-limit, or in a column LLOQ.",
      },
    );
  }

  const half = (record: number): number => {
    const limit = limits[record] ?? 0;
    return { linear: limit / 2, log: limit - Math.LN2, log10: limit - Math.log10(2) }[
      observationScale(model)
    ];
  };
  switch (method) {
    case "m1":
      return without(model, records);
    case "m5":
      return impute(model, records, half);
    case "m6": {
      const later = laterInRuns(model, new Set(records));
      const first = records.filter((record) => !later.has(record));
      return without(impute(model, first, half), [...later]);
    }
    case "m7":
      if (isLogTransformed(model)) refuse("M7 sets DV to zero, which has no logarithm.", "Take M3 or M5.");
      return impute(model, records, () => 0);
    default:
      return withLikelihood(model, method, records, limits);
  }
}

function without(model: Model, records: readonly number[]): Model {
  return {
    ...model,
    dataset: leaveOut(model.dataset, records, "", { dosing: model.system !== null }).dataset,
  };
}

function impute(model: Model, records: readonly number[], value: (record: number) => number): Model {
  const dv = Float64Array.from(findColumn(model.dataset, "DV") ?? []);
  for (const record of records) dv[record] = value(record);
  return { ...model, dataset: setColumn(model.dataset, "DV", dv) };
}

/** The censored observations that follow another of the same individual, with no measured one between. */
function laterInRuns(model: Model, censored: ReadonlySet<number>): Set<number> {
  const { individuals, observed } = eventsOf(model);
  return new Set(
    individuals.flatMap(({ start, end }) =>
      Array.from({ length: end - start }, (_, offset) => start + offset)
        .filter((record) => observed[record])
        .filter((record, at, own) => censored.has(record) && censored.has(own[at - 1] ?? -1)),
    ),
  );
}

function withLikelihood(
  model: Model,
  method: "m3" | "m4",
  records: readonly number[],
  limits: Float64Array,
): Model {
  if (findColumn(model.dataset, "L2")) {
    throw new InputError(`${method.toUpperCase()} takes each record alone, but L2 correlates their errors.`, {
      remedy: "Take M1, M5 or M6, or drop the column L2.",
    });
  }
  const [flagged, flag] = withFlag(model, records);
  const [limited, limit] = withLimit(flagged, records, limits);
  const censored = censor(limited, {
    // A concentration whose logarithm is modelled is above zero anyway.
    method: method === "m4" && !isLogTransformed(model) ? "M4" : "M3",
    condition: compare(flag, ">", number(0)),
    limit,
  });
  return { ...censored, estimation: model.estimation.map(byLaplace) };
}

function byLaplace(step: EstimationStep): EstimationStep {
  return { ...step, ...(step.method === "FO" && { method: "FOCE", interaction: true }), laplace: true };
}

/** The user's column if it flags these very observations, and otherwise a new one. */
function withFlag(model: Model, records: readonly number[]): [Model, Expression] {
  const values = new Float64Array(model.dataset.length);
  for (const record of records) values[record] = 1;
  const { flag } = censoringColumns(model.dataset);
  const { observed } = eventsOf(model);
  if (flag?.values.every((value, record) => !observed[record] || Number(value > 0) === values[record]))
    return [model, symbol(flag.name)];
  return withDerived(model, "BLQ", values);
}

function withLimit(model: Model, records: readonly number[], limits: Float64Array): [Model, Expression] {
  const { limit: column } = censoringColumns(model.dataset);
  if (column && records.every((record) => column.values[record] === limits[record]))
    return [model, symbol(column.name)];
  const [only = limits.find(Number.isFinite) ?? 0, ...others] = new Set(
    records.map((record) => limits[record]),
  );
  if (others.length > 0)
    return withDerived(
      model,
      "LLOQ",
      limits.map((limit) => limit || 0),
    );
  const name = freeName(model, "LLOQ");
  const value = only < 0 ? negate(number(-only)) : number(only);
  return [{ ...model, error: [assign(name, value), ...model.error] }, symbol(name)];
}

function withDerived(model: Model, stem: string, values: Float64Array): [Model, Expression] {
  const name = freeName(model, stem);
  return [{ ...model, dataset: withColumn(model.dataset, { name, values }) }, symbol(name)];
}
