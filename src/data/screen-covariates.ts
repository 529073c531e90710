import { knownCovariate, otherMeaning } from "./column-names.ts";
import {
  type ColumnProfile,
  cutsIntoRanges,
  determines,
  profileColumn,
  rankAgreement,
} from "./column-profile.ts";
import { type Dataset, findColumn } from "./dataset.ts";
import { isDose, readEvents } from "./events.ts";
import type { Covariate } from "./roles.ts";

/** The share of subjects who may lack a covariate that nobody asked for. */
const mostMissing = 0.3;
/** Whole numbers with more levels than this are taken as a measurement. */
const mostCategories = 6;

export function inferKind({ name, levels }: ColumnProfile, isText: boolean): Covariate["kind"] {
  if (isText || levels.length <= 2) return "categorical";
  const looksCoded = levels.length <= mostCategories && levels.every(Number.isInteger);
  return knownCovariate(name) ?? (looksCoded ? "categorical" : "continuous");
}

/** Why no effect of a column can be estimated, if that is so. */
export function whyUnusable({ levels }: ColumnProfile): string | undefined {
  return ["empty", "constant"][levels.length];
}

export function whyTooSparse({ subjectsWithout, baseline }: ColumnProfile): string | undefined {
  const isSparse = subjectsWithout > mostMissing * baseline.length;
  return isSparse ? `missing for ${subjectsWithout} of ${baseline.length} subjects` : undefined;
}

/** Gives a judge that says why a column is no covariate, or nothing if it is one. */
export function covariateJudge(
  dataset: Dataset,
  weight: ColumnProfile | undefined,
): (column: ColumnProfile) => string | undefined {
  const { individuals, evid, observed } = readEvents(dataset, { dosing: true });
  const only = (name: string, keep: (record: number) => unknown): Float64Array =>
    (findColumn(dataset, name) ?? new Float64Array(dataset.length)).map((value, at) =>
      keep(at) ? value : Number.NaN,
    );
  const bySubject = (values: Float64Array, summary: (known: Float64Array) => number): Float64Array =>
    Float64Array.from(individuals, ({ start, end }) => {
      const known = values.subarray(start, end).filter((value) => !Number.isNaN(value));
      return known.length > 0 ? summary(known) : Number.NaN;
    });
  const highest = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b));
  const total = (values: Float64Array): number => values.reduce((a, b) => a + b);

  const dv = only("DV", (at) => observed[at]);
  const exposures = [bySubject(dv, highest), bySubject(dv, (known) => total(known) / known.length)];
  const amounts = profileColumn(
    "AMT",
    only("AMT", (at) => isDose(evid[at])),
    individuals,
  );
  const perWeight =
    weight && amounts.baseline.map((amount, at) => amount / (weight.baseline[at] ?? Number.NaN));
  const intervals = bySubject(
    only("II", (at) => isDose(evid[at])),
    highest,
  );
  const regimens = [
    amounts.baseline,
    bySubject(amounts.given, highest),
    bySubject(amounts.given, total),
    intervals,
  ];
  const kinds = Float64Array.from(evid, (kind, at) => 2 * kind + (observed[at] ?? 0));
  const subjects = only("ID", () => true);
  const half = individuals.length / 2;

  const ofSubjects = ({ baseline, levels }: ColumnProfile): string | undefined => {
    const isMultiple = (regimen: Float64Array): boolean => {
      const ratios = baseline
        .map((value, at) => value / (regimen[at] ?? Number.NaN))
        .filter(Number.isFinite)
        .sort();
      return (
        (ratios[0] ?? 0) > 0.95 * (ratios.at(-1) ?? 0) &&
        (ratios[0] ?? 0) > 0 &&
        (levels.at(-1) ?? 0) > 1.2 * (levels[0] ?? 0)
      );
    };
    const follows = (regimen: Float64Array): boolean =>
      (new Set(regimen).size <= half && determines(regimen, baseline)) ||
      rankAgreement(regimen, baseline) > 0.99;
    if (regimens.some(follows) || (perWeight && isMultiple(perWeight))) return "a function of the doses";
    if (exposures.some((exposure) => rankAgreement(exposure, baseline) > 0.995)) return "follows DV";
    const isSerial = levels.length === baseline.length && levels.every(Number.isInteger);
    const orders = [[...baseline.keys()], individuals.map(({ id }) => id)];
    if (isSerial && orders.some((order) => rankAgreement(order, baseline) > 0.99))
      return "numbers the subjects";
    return undefined;
  };

  const ofRecords = ({ values, levels, subjectsVarying }: ColumnProfile): string | undefined => {
    if (determines(kinds, values)) return "marks kinds of record";
    const onDoses = values.filter((value, at) => isDose(evid[at]) && !Number.isNaN(value));
    const isFewAmounts = amounts.levels.length <= half;
    if (
      (isFewAmounts && new Set(onDoses).size > 1 && determines(amounts.given, values)) ||
      rankAgreement(amounts.given, values) > 0.99
    )
      return "a function of the doses";
    if (
      rankAgreement(dv, values) > 0.9 ||
      (subjectsVarying > 1 &&
        cutsIntoRanges(dv, values) &&
        new Set(values.filter((_, at) => observed[at])).size > 1)
    )
      return "follows DV";
    const samples = individuals.map(({ start, end }) =>
      values.subarray(start, end).filter((_, at) => observed[start + at]),
    );
    const steps = samples.flatMap((own) => [...own.subarray(1)].map((value, at) => value - (own[at] ?? 0)));
    if (steps.filter(Boolean).length > 0.75 * steps.length) return "changes with nearly every sample";
    if (subjectsVarying <= half) return undefined;
    if (levels.every(Number.isInteger) && levels.length >= 20 && determines(values, subjects))
      return "numbers the subjects' occasions";
    if (new Set(onDoses).size === 1 && !steps.some(Boolean)) return "marks kinds of record";
    const starts = new Set(bySubject(values, (known) => known[0] ?? 0));
    return starts.size <= 2 && !steps.some((step) => step < 0) ? "counts time or occasions" : undefined;
  };

  return (column) => {
    const isKnown = knownCovariate(column.name) !== undefined;
    const meaning = isKnown ? undefined : otherMeaning(column.name);
    const plain =
      whyUnusable(column) ??
      (meaning && `named as ${meaning}`) ??
      whyTooSparse(column) ??
      whyLopsided(column);
    // Doses are often given by weight or renal function, which are covariates all the same.
    if (plain || isKnown) return plain;
    return column.subjectsVarying > 0 ? ofRecords(column) : ofSubjects(column);
  };
}

/** An effect would only absorb that subject's eta. */
function whyLopsided({
  baseline,
  levels,
  subjectsVarying,
  subjectsWithout,
}: ColumnProfile): string | undefined {
  if (levels.length > 2) return undefined;
  const commonest = Math.max(...levels.map((level) => baseline.filter((value) => value === level).length));
  const others = baseline.length - subjectsWithout - commonest + subjectsVarying;
  return others <= 1 ? "the same in all subjects but one" : undefined;
}

export interface Candidate extends Covariate {
  readonly column: ColumnProfile;
}

/** Whether a covariate says nothing that another does not. */
export function repeats(candidate: Candidate, other: Candidate): boolean {
  const isSteady = candidate.column.subjectsVarying + other.column.subjectsVarying === 0;
  const [own, theirs] = [candidate, other].map(({ column }) => (isSteady ? column.baseline : column.values));
  if (!own || !theirs) return false;
  if (candidate.kind === "continuous")
    return other.kind === "continuous" && rankAgreement(own, theirs) > 0.999;
  // In a small study, two columns may split the subjects alike by chance.
  if (candidate.column.baseline.length < 12) return false;
  if (other.kind === "categorical") return determines(own, theirs) && determines(theirs, own);
  return !knownCovariate(candidate.name) && cutsIntoRanges(theirs, own);
}
