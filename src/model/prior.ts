import { type ParameterSet, triangleIndex } from "./parameters.ts";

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

/** The prior of the parameters that the model still has. A block keeps its prior only while it is unchanged. */
export function priorInForce(model: ParameterSet & { readonly prior?: Prior }): Prior | undefined {
  if (!model.prior) return undefined;
  const { thetas: { thetas = [], means = [], covariance = [] } = {}, otherOptions } = model.prior;
  const kept = [...thetas.keys()].filter((at) => model.thetas.some(({ name }) => name === thetas[at]));
  const present = new Set([...model.omega, ...model.sigma].map(({ variables }) => variables.join()));
  const blocks = model.prior.blocks.filter(({ variables }) => present.has(variables.join()));
  if (kept.length === 0) return blocks.length > 0 ? { blocks, otherOptions } : undefined;
  const marginal: ThetaPrior = {
    thetas: thetas.filter((_, at) => kept.includes(at)),
    means: means.filter((_, at) => kept.includes(at)),
    covariance: kept.flatMap((row, at) =>
      kept.slice(0, at + 1).map((column) => covariance[triangleIndex(row, column)] ?? 0),
    ),
  };
  return { thetas: marginal, blocks, otherOptions };
}
