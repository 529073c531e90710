import { cholesky, choleskySolve, dot } from "../dense.ts";

/** A residual, with its variance d and its loadings u on independent standard normal effects. */
export interface CorrelatedResidual {
  readonly residual: number;
  readonly variance: number;
  readonly loadings: Float64Array;
}

/** In ln t. The trapezoidal rule's relative error is about 4·exp(−π²/step). */
const step = 0.4;
/** In ln t, beyond the roots of the extreme eigenvalues. The tails are then geometric to within exp(−3·margin). */
const margin = 8;

/**
 * C^(−½)·r for C = diag(d) + U·Uᵀ, with the symmetric root as NONMEM takes it; a Cholesky root gives other
 * residuals. It is (2/π)·∫₀^∞ (C + t²·I)⁻¹·r dt, and Woodbury's identity solves each system in time linear in the
 * number of records, where eigenvectors would take its cube. A record without a positive variance gets NaN.
 */
export function decorrelate(records: readonly CorrelatedResidual[]): number[] {
  const usable = records.filter(isUsable);
  const sums = usable.length > 0 ? integrate(usable) : [];
  let next = 0;
  return records.map((record) => (isUsable(record) ? sums[next++]! : Number.NaN));
}

function isUsable({ residual, variance, loadings }: CorrelatedResidual): boolean {
  return (
    variance > 1e-280 && Math.abs(residual) + variance + dot(loadings, loadings, loadings.length) < 1e280
  );
}

function integrate(records: readonly CorrelatedResidual[]): Float64Array {
  const k = records[0]!.loadings.length;
  const lowest = records.reduce((least, { variance }) => Math.min(least, variance), Infinity);
  const trace = records.reduce(
    (sum, { variance, loadings }) => sum + variance + dot(loadings, loadings, k),
    0,
  );
  const first = Math.log(lowest) / 2 - margin;
  const last = Math.ceil((Math.log(trace) / 2 + margin - first) / step);
  const sums = new Float64Array(records.length);
  const inner = new Float64Array(k * k);
  const effects = new Float64Array(k);
  for (let node = 0; node <= last; node++) {
    const t = Math.exp(first + node * step);
    inner.fill(0);
    effects.fill(0);
    for (const { residual, variance, loadings } of records) {
      for (let a = 0; a < k; a++) {
        const weighted = loadings[a]! / (variance + t * t);
        effects[a]! += weighted * residual;
        for (let b = 0; b <= a; b++) inner[a * k + b]! += weighted * loadings[b]!;
      }
    }
    for (let a = 0; a < k; a++) inner[a * k + a]! += 1;
    if (!cholesky(inner, inner, k)) return sums.fill(Number.NaN);
    choleskySolve(inner, effects, k);
    const tail = node === 0 || node === last ? 1 / (1 - Math.exp(-step)) : 1;
    const weight = (2 / Math.PI) * step * t * tail;
    for (let j = 0; j < records.length; j++) {
      const { residual, variance, loadings } = records[j]!;
      sums[j]! += (weight * (residual - dot(loadings, effects, k))) / (variance + t * t);
    }
  }
  return sums;
}
