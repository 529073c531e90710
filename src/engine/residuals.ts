import type { Fit } from "../model/fit-result.ts";
import type { Model } from "../model/model.ts";
import { applyTransposed, dot } from "./dense.ts";
import { decorrelate } from "./diagnostics/decorrelate.ts";
import { type FittedModel, fittedModel } from "./diagnostics/fitted-model.ts";
import { type Centre, type Linearisation, lineariser } from "./diagnostics/linearisation.ts";

/** One individual, as the definitions below see it. */
interface Subject {
  readonly fitted: FittedModel;
  /** Σₖ slopesₖ·η̂ₖ */
  along(slopes: Float64Array): number;
  everywhere(centre: Centre): Linearisation[];
  observed(centre: Centre): Linearisation[];
}

type Values = readonly (readonly [record: number, value: number])[];
type Formula = (row: Linearisation, index: number) => number;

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
    const variance = estimationVariance(s);
    return each(s.observed("mode"), (row, j) => raw(row) / Math.sqrt(variance(row, j)));
  },
  /** By the variance at the mode. */
  iwresi: (s) => each(s.observed("mode"), standardised),
  nwres: (s) => weighted(s, "zero", ({ v }) => v),
  wresi: (s) => weighted(s, "zero", (row) => row.v + interactionVariance(s.fitted, row)),
  wres: (s) =>
    weighted(s, "zero", (row) => row.v + (s.fitted.interaction ? interactionVariance(s.fitted, row) : 0)),
  cwres: (s) => weighted(s, "mode", estimationVariance(s)),
  cwresi: (s) =>
    weighted(s, "mode", (row) => {
      const h = row.h.map((value, m) => value - s.along(row.dh[m]!));
      return squaredLength(loadingsOf(s.fitted.sigmaFactor, h)) + interactionVariance(s.fitted, row);
    }),
} satisfies Record<string, (subject: Subject) => Values>;

/**
 * Each has a value for every record, and is computed when it is first read. Residuals are 0 on records that are
 * not fitted, as in NONMEM's tables. What is undefined, such as a weighted residual of variance zero, is NaN.
 */
export type Residuals = Readonly<Record<keyof typeof definitions, Float64Array>>;

/** Predictions and residuals at a fit's estimates and etas, by NONMEM's definitions. */
export function residuals(model: Model, fit: Fit): Residuals {
  const fitted = fittedModel(model, fit);
  const everywhere = once(() => lineariser(fitted, "all"));
  const observed = once(() => lineariser(fitted, "observations"));
  const column = (definition: (subject: Subject) => Values): Float64Array => {
    const values = new Float64Array(model.dataset.length);
    for (const [i, etas] of fitted.modes.entries()) {
      const subject: Subject = {
        fitted,
        along: (slopes) => dot(slopes, etas, etas.length),
        everywhere: (centre) => everywhere()(i, centre),
        observed: (centre) => observed()(i, centre),
      };
      for (const [record, value] of definition(subject)) values[record] = value;
    }
    return values;
  };
  const getters = Object.entries(definitions).map(([name, definition]) => [
    name,
    { enumerable: true, get: once(() => column(definition)) },
  ]);
  return Object.defineProperties({}, Object.fromEntries(getters)) as Residuals;
}

function once<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= compute());
}

/** Without interaction, V stays at its value for η = 0. */
function estimationVariance(subject: Subject): Formula {
  if (subject.fitted.interaction) return ({ v }) => v;
  const atZero = subject.observed("zero");
  return (_, j) => atZero[j]!.v;
}

/** The residuals of the model linearised about the centre, decorrelated by G·Ω·Gᵀ plus the given variances. */
function weighted(subject: Subject, centre: Centre, variance: Formula): Values {
  const rows = subject.observed(centre);
  const values = decorrelate(
    rows.map((row, j) => ({
      residual: raw(row) + (centre === "mode" ? subject.along(row.g) : 0),
      variance: variance(row, j),
      loadings: loadingsOf(subject.fitted.omegaFactor, row.g),
    })),
  );
  return each(rows, (_, j) => values[j]!);
}

/** What the products of etas and epsilons add: Σₘₙ Σₘₙ·(∂Hₘ/∂η)·Ω·(∂Hₙ/∂η)ᵀ. */
function interactionVariance(
  { omegaFactor, sigmaFactor, etaCount }: FittedModel,
  { dh }: Linearisation,
): number {
  const byEpsilon = dh.map((slopes) => loadingsOf(omegaFactor, slopes));
  let sum = 0;
  for (let k = 0; k < etaCount; k++) {
    const slopes = Float64Array.from(byEpsilon, (loadings) => loadings[k]!);
    sum += squaredLength(loadingsOf(sigmaFactor, slopes));
  }
  return sum;
}

/** Lᵀ·slopes: the slopes by independent standard normal variables. */
function loadingsOf(factor: Float64Array, slopes: Float64Array): Float64Array {
  const loadings = new Float64Array(slopes.length);
  applyTransposed(factor, slopes, loadings, slopes.length);
  return loadings;
}

function squaredLength(vector: Float64Array): number {
  return dot(vector, vector, vector.length);
}
