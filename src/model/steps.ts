import type { Reference } from "./expression.ts";

export interface EstimationStep {
  readonly method: "FO" | "FOCE";
  readonly interaction: boolean;
  /** 0 evaluates the objective at the initial estimates. Absent: the engine's own limit. */
  readonly maxEvaluations?: number;
  /** Options that steer only NONMEM's own search or printing, as written. */
  readonly otherOptions: readonly string[];
}

export interface CovarianceStep {
  /** EFIM is the expected information, which `$COVARIANCE` cannot ask for. */
  readonly method: "SANDWICH" | "RMAT" | "SMAT" | "EFIM";
  readonly otherOptions: readonly string[];
}

export interface Table {
  /** Symbols also name what NONMEM supplies, such as PRED and CWRES. "all-etas" is `ETAS(1:LAST)`. */
  readonly items: readonly (Reference | { readonly kind: "all-etas" })[];
  readonly file?: string;
  /** NOAPPEND, FIRSTONLY, FORMAT=... and the like, under their full names in upper case. */
  readonly options: readonly string[];
}

/** A record that changes no estimate, such as `$SIZES` or `$SCATTER`, kept for the printed model. */
export interface PassiveRecord {
  /** The full name without the dollar sign. */
  readonly name: string;
  readonly text: string;
}
