/** A normal prior on some thetas. */
export interface ThetaPrior {
  readonly thetas: readonly string[];
  readonly means: readonly number[];
  /** The lower triangle by rows. */
  readonly covariance: readonly number[];
}

/** An inverse-Wishart prior on one block of omega or sigma. */
export interface BlockPrior {
  /** The block's etas or epsilons. */
  readonly variables: readonly string[];
  /** The lower triangle by rows. */
  readonly mode: readonly number[];
  readonly degreesOfFreedom: number;
}

/** `$PRIOR NWPRI`. It adds a penalty to the objective. */
export interface Prior {
  readonly thetas?: ThetaPrior;
  readonly blocks: readonly BlockPrior[];
  /** Options that change no estimate, such as PLEV, as written. */
  readonly otherOptions: readonly string[];
}
