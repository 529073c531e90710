import { bodyWeightNames, eventLabels, knownCovariate, occasionName, plainName } from "./column-names.ts";
import { type ColumnProfile, profileColumn } from "./column-profile.ts";
import type { DescribedColumn } from "./datainfo.ts";
import type { Dataset } from "./dataset.ts";
import { readEvents } from "./events.ts";
import { InputError } from "./input-error.ts";
import { type DescribedData, missingValueOf } from "./load-dataset.ts";
import { fillGaps, gapReader } from "./missing-covariates.ts";
import type { ColumnRoles } from "./roles.ts";
import {
  type Candidate,
  covariateJudge,
  inferKind,
  repeats,
  whyTooSparse,
  whyUnusable,
} from "./screen-covariates.ts";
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

export interface AssignedRoles {
  readonly roles: ColumnRoles;
  /** With the gaps of the chosen columns filled or marked. */
  readonly dataset: Dataset;
  readonly notes: string[];
}

interface Survey extends DescribedData {
  /** All but those that say what a record is. */
  readonly columns: readonly ColumnProfile[];
  readonly described: (column: ColumnProfile) => DescribedColumn | undefined;
  readonly notes: string[];
}

const isNone = (names: Names): boolean => names?.length === 1 && names[0]?.toUpperCase() === "NONE";

/** What each column means to a search: by the options, else by the datainfo, else by its name and values. */
export function columnRoles(data: DescribedData, options: RoleOptions = {}): AssignedRoles {
  const { dataset, layout, datainfo } = data;
  const { individuals } = readEvents(dataset, { dosing: true });
  const withGaps = gapReader(data);
  const survey: Survey = {
    ...data,
    columns: dataset.columns
      .filter(({ name }) => !eventLabels.includes(name) && name !== "PCMT")
      .map((column) => profileColumn(column.name, withGaps(column), individuals)),
    described: ({ name }) => datainfo?.columns[layout.items.findIndex((item) => item.name === name)],
    notes: [],
  };
  const covariates = chooseCovariates(survey, options);
  const weight = chooseWeight(survey, options);
  const occasion = chooseOccasion(survey, options);

  const missingValue = missingValueOf(datainfo);
  const chosen = [...covariates.map(({ column }) => column), weight, occasion];
  const filled = fillGaps(
    dataset,
    survey.columns.filter((column) => chosen.includes(column)),
    { missingValue, untouched: options.readByModel ?? [] },
  );
  const roles = {
    covariates: covariates.map(({ name, kind }) => ({ name, kind })),
    ...(weight && { bodyWeight: weight.name }),
    ...(occasion && { occasion: occasion.name }),
    missingValue,
  };
  return { roles, dataset: filled.dataset, notes: [...survey.notes, ...filled.notes] };
}

function lookUp({ columns, dataset, layout }: Survey, option: string, typed: Names): ColumnProfile[] {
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

function weightByName({ columns }: Survey): ColumnProfile | undefined {
  return bodyWeightNames.flatMap((names) => columns.filter(({ name }) => names.test(name)))[0];
}

function chooseCovariates(survey: Survey, options: RoleOptions): Candidate[] {
  const { columns, datainfo, described, layout, notes } = survey;
  const continuous = lookUp(survey, "--continuous", options.continuous);
  const categorical = lookUp(survey, "--categorical", options.categorical);
  const excluded = lookUp(survey, "--exclude-covariates", options.excludeCovariates);
  const both = continuous.find((column) => categorical.includes(column));
  if (both)
    throw new InputError(`${both.name} is in both --continuous and --categorical.`, { remedy: "Keep one." });
  const asked = [
    ...lookUp(survey, "--covariates", options.covariates),
    // The route acts on the residual error alone, and must not come to stand for @CATEGORICAL.
    ...lookUp(survey, "The search space", options.named).filter(({ name }) => name !== "ADMID"),
    ...continuous,
    ...categorical,
  ];
  const isOpen =
    !options.covariates && !options.ignoreDatainfoFallback && options.wanted?.covariates !== false;
  const occasion = lookUp(survey, "--occasion", options.occasion === undefined ? [] : [options.occasion]);
  const judge = covariateJudge(survey.dataset, weightByName(survey));

  const kindOf = (column: ColumnProfile): Candidate["kind"] => {
    if (continuous.includes(column) || categorical.includes(column))
      return continuous.includes(column) ? "continuous" : "categorical";
    const info = described(column);
    if (info?.isCovariate || info?.isCategorical) return info.isCategorical ? "categorical" : "continuous";
    return inferKind(
      column,
      layout.items.some(({ name, drop }) => drop && name === column.name),
    );
  };
  const refused = new Map<ColumnProfile, string>();
  const taken: Candidate[] = [];
  // Of two columns that say the same, the one that comes first here is kept.
  const rank = ({ column, kind }: Candidate): number =>
    asked.includes(column) ? 0 : (knownCovariate(column.name) ? 1 : 3) + (kind === "continuous" ? 0 : 1);
  const candidates = columns.map(
    (column): Candidate => ({ name: column.name, kind: kindOf(column), column }),
  );
  for (const candidate of candidates.toSorted((a, b) => rank(a) - rank(b))) {
    const { column, kind } = candidate;
    const isAsked = asked.includes(column);
    const isOffered = isOpen && !isNone(options[kind]) && (!datainfo || described(column)?.isCovariate);
    if (!isAsked && !isOffered) continue;
    let reason: string | undefined;
    if (excluded.includes(column)) reason = "excluded";
    else if (isAsked) reason = whyUnusable(column);
    else if (occasion.includes(column)) reason = "the occasion";
    else if (datainfo) reason = whyUnusable(column) ?? whyTooSparse(column);
    else {
      const original = taken.find((other) => repeats(candidate, other));
      reason = judge(column) ?? (original && `a recoding of ${original.name}`);
    }
    if (reason) refused.set(column, reason);
    else taken.push(candidate);
  }

  const covariates = candidates.filter((candidate) => taken.includes(candidate));
  const listed = (["continuous", "categorical"] as const).flatMap((kind) => {
    const names = covariates.filter((each) => each.kind === kind).map(({ name }) => name);
    return names.length > 0 ? `${names.join(", ")} (${kind})` : [];
  });
  const origin = !isOpen ? "as named" : datainfo ? `by ${datainfo.file}` : "inferred from names and values";
  if (isOpen || listed.length > 0) {
    notes.push(
      `Covariates, ${origin}: ${listed.join("; ") || "none"}. Change them with --covariates, --exclude-covariates, --continuous or --categorical.`,
    );
  }
  const reasons = [...new Set(columns.flatMap((column) => refused.get(column) ?? []))].map((reason) => {
    const names = columns.filter((column) => refused.get(column) === reason).map(({ name }) => name);
    return `${names.join(", ")} (${reason})`;
  });
  if (reasons.length > 0) notes.push(`Not taken as covariates: ${reasons.join("; ")}.`);
  return covariates;
}

function chooseWeight(survey: Survey, options: RoleOptions): ColumnProfile | undefined {
  const { columns, datainfo, described, notes } = survey;
  const whyNot = (column: ColumnProfile): string | undefined =>
    column.levels.some((level) => level <= 0)
      ? "not always positive"
      : column.levels.length === 0
        ? "empty"
        : undefined;
  if (options.allometricVariable !== undefined) {
    const [column] = lookUp(survey, "--allometric-variable", [options.allometricVariable]);
    if (!column || !whyNot(column)) return column;
    throw new InputError(`--allometric-variable names ${column.name}, which is ${whyNot(column)}.`, {
      remedy: `Name a measure of body size. Write ${missingValueOf(datainfo)} where it is missing.`,
    });
  }
  if (options.ignoreDatainfoFallback || options.wanted?.bodyWeight === false) return undefined;
  const column = datainfo ? columns.find((each) => described(each)?.isBodyWeight) : weightByName(survey);
  const origin = datainfo ? `by ${datainfo.file}` : "by its name";
  const reason = column && (whyUnusable(column) ?? whyNot(column) ?? whyTooSparse(column));
  if (column && !reason) {
    notes.push(
      `${column.name} is the body weight, ${origin}. Give --allometric-variable another column, or none.`,
    );
    return column;
  }
  const finding = column
    ? `${column.name} is not taken as the body weight: it is ${reason}`
    : `No column is the body weight, ${origin}`;
  if (columns.length > 0) notes.push(`${finding}. Name one with --allometric-variable.`);
  return undefined;
}

function chooseOccasion(survey: Survey, { occasion, wanted }: RoleOptions): ColumnProfile | undefined {
  if (occasion !== undefined) return lookUp(survey, "--occasion", [occasion])[0];
  const likely = survey.columns.find(
    ({ name, subjectsVarying }) => occasionName.test(name) && subjectsVarying > 0,
  );
  if (likely && wanted?.occasion !== false) {
    survey.notes.push(
      `${likely.name} may number the occasions. To search for variability between them, give --occasion ${likely.name}.`,
    );
  }
  return undefined;
}
