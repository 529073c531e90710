import { createRequire } from "node:module";
import type gammainc from "@stdlib/math-base-special-gammainc";
import type chiSquareQuantile from "@stdlib/stats-base-dists-chisquare-quantile";

/** The fall in OFV that `degrees` more parameters must bring to be significant at the level `alpha`. */
export function criticalDrop(alpha: number, degrees: number): number {
  if (degrees === 0) return 0;
  // Loaded on first use: it takes a fifth of a second, which most commands need not pay.
  const quantile: typeof chiSquareQuantile = createRequire(import.meta.url)(
    "@stdlib/stats-base-dists-chisquare-quantile",
  );
  return quantile(1 - alpha, degrees);
}

/** The chance of so large a fall in OFV if the `degrees` more parameters did nothing. Exact also when tiny. */
export function pValue(drop: number, degrees: number): number {
  if (!(drop > 0)) return 1;
  const incompleteGamma: typeof gammainc = createRequire(import.meta.url)(
    "@stdlib/math-base-special-gammainc",
  );
  return incompleteGamma(drop / 2, degrees / 2, true, true);
}
