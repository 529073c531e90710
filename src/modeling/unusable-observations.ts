import { leaveOut } from "../data/complete-events.ts";
import { findColumn } from "../data/dataset.ts";
import type { Model } from "../model/model.ts";
import { checkDvid, restoreObservations } from "./dependent-variables.ts";
import { outputsOf } from "./output-code.ts";
import { dosedSamples, type Sample } from "./start-doses.ts";

export interface ConcentrationKind {
  /** It is there before any dose, as a target is. */
  readonly hasBaseline?: boolean;
  /** Observations below the limit of quantification. Their DV says nothing, and they stay for a BLQ method. */
  readonly censored?: ReadonlySet<number> | undefined;
}

/**
 * Fits the observations of a further concentration, by the rules for the drug's own. Not for a response, whose
 * values before the dose, and those of zero or less, are data.
 */
export function leaveOutUnusable(
  source: Model,
  dvid: number,
  { hasBaseline = false, censored }: ConcentrationKind = {},
): { model: Model; notes: string[] } {
  checkDvid(source, dvid);
  const model = restoreObservations(source, [dvid]);
  const { column = "DVID" } = outputsOf(model);
  const ids = findColumn(model.dataset, column);
  const samples = dosedSamples(model.dataset).filter(({ record }) => (ids?.[record] ?? 1) === dvid);
  const isEarly = ({ doses }: Sample): boolean =>
    !hasBaseline && !doses.some(({ elapsed, count }) => elapsed > 0 || count > 1);
  const isLow = (sample: Sample): boolean =>
    !isEarly(sample) && sample.value <= 0 && !censored?.has(sample.record);
  const records = (keep: (sample: Sample) => boolean): number[] =>
    samples.filter(keep).map(({ record }) => record);
  const early = leaveOut(
    model.dataset,
    records(isEarly),
    `with ${column} ${dvid} from before any can have formed, which say nothing of the parameters,`,
  );
  const low = leaveOut(
    early.dataset,
    records(isLow),
    `with ${column} ${dvid} of zero or less, which a proportional error cannot describe,`,
  );
  return {
    model: { ...model, dataset: low.dataset },
    notes: [early.note, low.note].flatMap((note) => note ?? []),
  };
}
