import type { Fit } from "../model/fit-result.ts";
import type { Model } from "../model/model.ts";
import { dot } from "./dense.ts";
import { decorrelateGroups } from "./diagnostics/decorrelate-groups.ts";
import { type FittedModel, fittedModel, loadingsOf } from "./diagnostics/fitted-model.ts";
import { type Centre, type Linearisation, lineariser, withResiduals } from "./diagnostics/linearisation.ts";

/** One individual, as the definitions below see it. */
interface Subject {
  readonly fitted: FittedModel;
  /** Σₖ slopesₖ·η̂ₖ */
  along(slopes: Float64Array): number;
  everywhere(centre: Centre): Linearisation[];
  /** The fitted records that get residuals. */
  observed(centre: Centre): Linearisation[];
}

type Values = readonly (readonly [record: number, value: number])[];
type Formula = (row: Linearisation, index: number) => number;
/** A record's residual error, as its loadings on independent standard normal variables. */
type Spread = (row: Linearisation, index: number) => Float64Array;

const each = (rows: readonly Linearisation[], formula: Formula): Values =>
  rows.map((row, index) => [row.record, formula(row, index)]);
const raw = ({ dv, f }: Linearisation): number => dv - f;
const standardised = (row: Linearisation): number => raw(row) / Math.sqrt(row.v);

const definitions = {
  pred: (s) => each(s.everywhere("zero"), ({ f }) => f),
  ipred: (s) => each(s.everywhere("mode"), ({ f }) => f),
  cpred: (s) => each(s.everywhere("mode"), ({ f, g }) => f - s.along(g)),
  res: (s) => each(s.observed("zero"), raw),
  ires: (s) => each(s.observed("mode"), raw),
  cres: (s) => each(s.observed("mode"), (row) => raw(row) + s.along(row.g)),
  /** At η = 0, by the residual variance alone. */
  niwres: (s) => each(s.observed("zero"), standardised),
  /** By the variance that the estimation used. */
  iwres: (s) => {
    const weights = estimationRows(s);
    return each(s.observed("mode"), (row, j) => raw(row) / Math.sqrt(weights[j]!.v));
  },
  /** By the variance at the mode. */
  iwresi: (s) => each(s.observed("mode"), standardised),
  nwres: (s) => weighted(s, "zero", ({ h }) => loadingsOf(s.fitted.sigmaFactor, h)),
  wresi: (s) => weighted(s, "zero", ({ h, dh }) => withInteraction(s.fitted, h, dh)),
  wres: (s) =>
    weighted(s, "zero", ({ h, dh }) =>
      s.fitted.interaction ? withInteraction(s.fitted, h, dh) : loadingsOf(s.fitted.sigmaFactor, h),
    ),
  cwres: (s) => {
    const weights = estimationRows(s);
    return weighted(s, "mode", (_, j) => loadingsOf(s.fitted.sigmaFactor, weights[j]!.h));
  },
  cwresi: (s) =>
    weighted(s, "mode", ({ h, dh }) =>
      withInteraction(
        s.fitted,
        h.map((value, m) => value - s.along(dh[m]!)),
        dh,
      ),
    ),
} satisfies Record<string, (subject: Subject) => Values>;

/** 1 on the records that get residuals: not on doses, nor on likelihoods. */
const counted = (s: Subject): Values => each(s.observed("mode"), () => 1);

/**
 * Each has a value for every record, and is computed when it is first read. Residuals are 0 on records that are
 * not `counted`, as in NONMEM's tables. What is undefined, such as a weighted residual of variance zero, is NaN.
 */
export type Residuals = Readonly<Record<keyof typeof definitions, Float64Array>>;

/** Predictions and residuals at a fit's estimates and etas, by NONMEM's definitions. */
export function residuals(model: Model, fit: Fit): Residuals & { readonly counted: Float64Array } {
  const fitted = fittedModel(model, fit);
  const everywhere = once(() => lineariser(fitted, "all"));
  const observed = once(() => lineariser(fitted, "observations"));
  const kept: number[][] = [];
  const column = (definition: (subject: Subject) => Values): Float64Array => {
    const values = new Float64Array(model.dataset.length);
    for (const [i, etas] of fitted.modes.entries()) {
      const subject: Subject = {
        fitted,
        along: (slopes) => dot(slopes, etas, etas.length),
        everywhere: (centre) => everywhere()(i, centre),
        observed: (centre) => {
          const rows = observed()(i, centre);
          // Chosen at the mode, so that both centres have the same records.
          kept[i] ??= withResiduals(centre === "mode" ? rows : observed()(i, "mode"));
          return kept[i].map((j) => rows[j]!);
        },
      };
      for (const [record, value] of definition(subject)) values[record] = value;
    }
    return values;
  };
  const getters = Object.entries({ ...definitions, counted }).map(([name, definition]) => [
    name,
    { enumerable: true, get: once(() => column(definition)) },
  ]);
  return Object.defineProperties({}, Object.fromEntries(getters)) as ReturnType<typeof residuals>;
}

function once<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= compute());
}

/** Without interaction, V stays at its value for η = 0. */
function estimationRows(subject: Subject): Linearisation[] {
  return subject.observed(subject.fitted.interaction ? "mode" : "zero");
}

/** The residuals of the model linearised about the centre, decorrelated by G·Ω·Gᵀ plus the given errors. */
function weighted(subject: Subject, centre: Centre, spread: Spread): Values {
  const rows = subject.observed(centre);
  const values = decorrelateGroups(
    rows.map((row, j) => ({
      residual: raw(row) + (centre === "mode" ? subject.along(row.g) : 0),
      loadings: loadingsOf(subject.fitted.omegaFactor, row.g),
      group: row.group,
      ownLoadings: spread(row, j),
    })),
  );
  return each(rows, (_, j) => values[j]!);
}

/** Loadings on the epsilons, then on their products with the etas, which add Σₘₙ Σₘₙ·(∂Hₘ/∂η)·Ω·(∂Hₙ/∂η)ᵀ. */
function withInteraction(
  { omegaFactor, sigmaFactor, etaCount }: FittedModel,
  h: Float64Array,
  dh: readonly Float64Array[],
): Float64Array {
  const byEpsilon = dh.map((slopes) => loadingsOf(omegaFactor, slopes));
  const all = new Float64Array(h.length * (1 + etaCount));
  all.set(loadingsOf(sigmaFactor, h));
  for (let k = 0; k < etaCount; k++) {
    const slopes = Float64Array.from(byEpsilon, (loadings) => loadings[k]!);
    all.set(loadingsOf(sigmaFactor, slopes), (1 + k) * h.length);
  }
  return all;
}
