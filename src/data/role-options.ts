import { bodyWeightNames, plainName } from "./column-names.ts";
import type { ColumnProfile } from "./column-profile.ts";
import type { DescribedColumn } from "./datainfo.ts";
import { InputError } from "./input-error.ts";
import type { DescribedData } from "./load-dataset.ts";
import { suggestion } from "./suggest.ts";

type Names = readonly string[] | undefined;

/** Names are as the user typed them, and each option may be `none`. */
export interface RoleOptions {
  readonly covariates?: Names;
  readonly continuous?: Names;
  readonly categorical?: Names;
  readonly excludeCovariates?: Names;
  readonly allometricVariable?: string | undefined;
  readonly occasion?: string | undefined;
  /** Take nothing that is not named, neither from a datainfo nor by inference. */
  readonly ignoreDatainfoFallback?: boolean | undefined;
  /** The covariates that a search space names. */
  readonly named?: Names;
  /** The roles that the run has a use for. The others are not inferred. */
  readonly wanted?:
    | { readonly covariates: boolean; readonly bodyWeight: boolean; readonly occasion: boolean }
    | undefined;
  /** What the model's code reads already. Filling such a column would change that model's fit. */
  readonly readByModel?: Names;
}

/** The columns that options may name, and the notes on them so far. */
export interface Survey extends DescribedData {
  /** All but those that say what a record is. */
  readonly columns: readonly ColumnProfile[];
  readonly described: (column: ColumnProfile) => DescribedColumn | undefined;
  readonly notes: string[];
}

export const isNone = (names: Names): boolean => names?.length === 1 && names[0]?.toUpperCase() === "NONE";

export function lookUp({ columns, dataset, layout }: Survey, option: string, typed: Names): ColumnProfile[] {
  return (isNone(typed) ? [] : (typed ?? [])).map((text) => {
    const spellings = [text.toUpperCase(), plainName(text), `${plainName(text)}_DATA`];
    const [found] = spellings.flatMap((spelling) => columns.filter(({ name }) => name === spelling));
    if (found) return found;
    const fail = (problem: string, remedy: string): never => {
      throw new InputError(`${option} names ${text}, ${problem}.`, { remedy });
    };
    const names = columns.map(({ name }) => name);
    const choice =
      names.length > 0 ? `Choose among ${names.join(", ")}.` : "The dataset has no column to choose.";
    const reserved = dataset.columns.find(({ name, synonym }) => [name, synonym].includes(plainName(text)));
    if (reserved) return fail(`which is the dataset's ${reserved.name} column`, choice);
    if (layout.items.some(({ name }) => name === plainName(text)))
      return fail(
        "which is dropped",
        "Make it a column of numbers, and do not drop it in $INPUT or the datainfo.",
      );
    return fail("which is not a column", suggestion(text, names, choice));
  });
}

export function weightByName({ columns }: Survey): ColumnProfile | undefined {
  return bodyWeightNames.flatMap((names) => columns.filter(({ name }) => names.test(name)))[0];
}
