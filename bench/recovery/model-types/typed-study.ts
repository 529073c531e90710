import type { Model } from "../../../src/model/model.ts";
import type { Final } from "../judge.ts";

/** A simulated study of one type of model, with what a run on its bare CSV should find. */
export interface TypedStudy {
  /** One word in lower case, for `--only`. */
  readonly name: string;
  /** For `amd run --data`, such as `--modeltype pkpd`. */
  readonly options: readonly string[];
  /** The true model is written by hand, not with the transformations under test. */
  simulate(subjects: number, seed: number): { readonly csv: string; readonly truth: Model };
  /** What the run got wrong, as phrases: the structure, or an estimate far from the truth. */
  misses(final: Final): string[];
}
