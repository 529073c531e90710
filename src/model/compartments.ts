import type { Expression } from "./expression.ts";

/** The expressions here and in flows see the variables as the end of the PK code leaves them. */
export interface Compartment {
  readonly name: string;
  readonly lag?: Expression;
  readonly bioavailability?: Expression;
  /** For doses with RATE = -1. */
  readonly rate?: Expression;
  /** For doses with RATE = -2, and for routes whose input is "duration". */
  readonly duration?: Expression;
  /** The prediction is the amount over this; 1 when absent. */
  readonly scale?: Expression;
  /** The amount on an individual's first record and after a reset. */
  readonly initialAmount?: Expression;
}

export const compartmentAttributes = [
  "lag",
  "bioavailability",
  "rate",
  "duration",
  "scale",
  "initialAmount",
] as const;

/** Moves `rate` times the amount in `from` per unit of time. Transits share one rate expression. */
export interface Flow {
  readonly from: string;
  /** Null for elimination. */
  readonly to: string | null;
  readonly rate: Expression;
}

/**
 * Where the dose records with one CMT value go. Routes let the structure change while the dataset
 * stays as it is; only an export renumbers CMT and writes RATE.
 */
export interface DoseRoute {
  /** The value in the data; 0 also when there is no CMT column. */
  readonly cmt: number;
  readonly compartment: string;
  /** "recorded" follows each record's RATE. The others stand for RATE = 0 and RATE = -2 on all of them. */
  readonly input: "recorded" | "bolus" | "duration";
}

/** The compartment behind the prediction on observations with this CMT, and other records with this PCMT. */
export interface ObservationRoute {
  readonly cmt: number;
  readonly compartment: string;
}

export interface System {
  readonly compartments: readonly Compartment[];
  readonly flows: readonly Flow[];
  /** One for each CMT value that the dataset's dose records have. */
  readonly doses: readonly DoseRoute[];
  /** One for each non-zero value in use; 0 means `defaultObservation`. */
  readonly observations: readonly ObservationRoute[];
  readonly defaultObservation: string;
}
