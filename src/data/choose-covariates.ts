import { knownCovariate, plainName } from "./column-names.ts";
import type { ColumnProfile } from "./column-profile.ts";
import { InputError } from "./input-error.ts";
import { isNone, lookUp, type RoleOptions, type Survey, weightByName } from "./role-options.ts";
import {
  type Candidate,
  covariateJudge,
  inferKind,
  repeats,
  whyTooSparse,
  whyUnusable,
} from "./screen-covariates.ts";

/** In the dataset's order. Notes what was taken, and why the rest was not. */
export function chooseCovariates(survey: Survey, options: RoleOptions): Candidate[] {
  const { columns, datainfo, described, layout, notes } = survey;
  const continuous = lookUp(survey, "--continuous", options.continuous);
  const categorical = lookUp(survey, "--categorical", options.categorical);
  const isOutAnyway = (typed: string): boolean =>
    !columns.some(({ name }) => name === plainName(typed)) &&
    layout.items.some(({ name, synonym }) => [name, synonym].includes(plainName(typed)));
  const excluded = lookUp(
    survey,
    "--exclude-covariates",
    options.excludeCovariates?.filter((typed) => !isOutAnyway(typed)),
  );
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
  const origin = !isOpen ? "as named" : datainfo ? "by the datainfo" : "inferred from names and values";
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
