import { Predictor } from "../prediction/predictor.ts";
import { levelTwoStarts } from "../program/level-two.ts";
import { RowKind } from "../program/response.ts";
import type { FittedModel } from "./fitted-model.ts";

/** A record's prediction f and variance V, with G = ∂f/∂η, H = ∂Y/∂ε and ∂H/∂η. NaN where the model is undefined. */
export interface Linearisation {
  readonly record: number;
  readonly dv: number;
  readonly f: number;
  readonly v: number;
  readonly g: Float64Array;
  readonly h: Float64Array;
  readonly dh: readonly Float64Array[];
  /** False where Y is a likelihood, which f then is. */
  readonly isPrediction: boolean;
  /** Whether `MDVRES` takes it out of the residuals. */
  readonly isSkipped: boolean;
  /** The first record of those that share its epsilons. */
  readonly group: number;
}

/** The rows that get residuals. As in NONMEM, a likelihood without `MDVRES` leaves its individual none. */
export function withResiduals(rows: readonly Linearisation[]): number[] {
  const kept = [...rows.keys()].filter((j) => !rows[j]!.isSkipped);
  return kept.every((j) => rows[j]!.isPrediction) ? kept : [];
}

/** About η = 0, or about the individual's mode. */
export type Centre = "zero" | "mode";

/** Linearises an individual's fitted records, or all of them. */
export function lineariser(
  { model, parameters, modes, etaCount: n }: FittedModel,
  output: "observations" | "all",
): (individual: number, centre: Centre) => Linearisation[] {
  const predictor = new Predictor(model, { kind: "diagnostics" }, output);
  const { rowLength, epsilonCount } = predictor.program;
  const starts = Array.from({ length: epsilonCount }, (_, m) => 2 + 2 * n + m * (1 + n));
  const groups = levelTwoStarts(model);
  const zero = new Float64Array(n);
  return (individual, centre) => {
    const planned = predictor.individuals[individual]!;
    const isDefined = predictor.predict(planned, parameters, centre === "zero" ? zero : modes[individual]!);
    const rows = predictor.rows.slice(0, planned.records.length * rowLength);
    return Array.from(planned.records, (record, index) => {
      const row = rows.subarray(index * rowLength, (index + 1) * rowLength);
      if (!isDefined && record >= predictor.fault!.record) row.fill(Number.NaN);
      return {
        record,
        dv: planned.dv[index]!,
        f: row[0]!,
        v: row[1]!,
        g: row.subarray(2, 2 + n),
        h: Float64Array.from(starts, (at) => row[at]!),
        dh: starts.map((at) => row.subarray(at + 1, at + 1 + n)),
        isPrediction: !(row[rowLength - 1]! > RowKind.prediction),
        isSkipped: Math.abs(row[rowLength - 2]!) > 0,
        group: groups?.[record] ?? record,
      };
    });
  };
}
