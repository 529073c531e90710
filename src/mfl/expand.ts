import { InputError } from "../data/input-error.ts";
import { limits } from "../data/limits.ts";
import type { CovarianceFeature, CovariateFeature, EtaFeature, Feature } from "./feature.ts";
import { union } from "./operations.ts";
import {
  type CovarianceStatement,
  type CovariateStatement,
  type EtaStatement,
  isExplicit,
  type Names,
  type ParameterStatement,
  type ParameterSymbol,
  type SearchSpace,
} from "./search-space.ts";

/** What the built-in symbols stand for, given one model and its data. A missing entry is empty. */
export interface Symbols {
  readonly parameters?: Readonly<Partial<Record<ParameterSymbol, readonly string[]>>>;
  /** In the dataset's order. */
  readonly covariates?: readonly { readonly name: string; readonly continuous: boolean }[];
}

/** Every feature that the space denotes, without the defaults of omitted categories. */
export function expandSpace({ features, statements }: SearchSpace, symbols: Symbols = {}): Feature[] {
  const clash = forcedTwice(statements, symbols);
  if (clash) throw new InputError(`In the search space: ${clash.problem}`, { remedy: clash.remedy });
  return union(features, expandStatements(statements, symbols).flat());
}

/** The first statement that makes a parameter-covariate pair mandatory after another has. */
export function forcedTwice(
  statements: readonly ParameterStatement[],
  symbols: Symbols = {},
): { index: number; problem: string; remedy: string } | undefined {
  const forcedBy = new Map<string, number>();
  for (const [index, features] of expandStatements(statements, symbols).entries()) {
    for (const feature of features) {
      if (feature.category !== "COVARIATE" || feature.optional) continue;
      const pair = pairName(feature);
      if ((forcedBy.get(pair) ?? index) !== index) {
        const problem = `The effect of ${pair} is mandatory in two statements.`;
        return { index, problem, remedy: "Keep one of them, or make the other optional with COVARIATE?." };
      }
      forcedBy.set(pair, index);
    }
  }
  return undefined;
}

const pairName = ({ parameter, covariate }: CovariateFeature): string => `${covariate} on ${parameter}`;

/** The features of each statement. One whose parameters are a symbol gives way to those that name theirs. */
function expandStatements(statements: readonly ParameterStatement[], symbols: Symbols): Feature[][] {
  checkSize(statements, symbols);
  const claim = (feature: Feature): string => {
    if (feature.category === "COVARIATE") return pairName(feature);
    return "parameter" in feature ? `${feature.category} ${feature.parameter}` : "";
  };
  const claimed = new Set(
    statements.filter(claims).flatMap((statement) => expandStatement(statement, symbols).map(claim)),
  );
  return statements.map((statement) =>
    expandStatement(statement, symbols).filter(
      (feature) => isExplicit(statement.parameters) || !claimed.has(claim(feature)),
    ),
  );
}

function claims(statement: ParameterStatement): boolean {
  if (!isExplicit(statement.parameters) || statement.category === "COVARIANCE") return false;
  return statement.category === "COVARIATE" ? isExplicit(statement.covariates) : !statement.optional;
}

function checkSize(statements: readonly ParameterStatement[], symbols: Symbols): void {
  let pairs = 0;
  for (const statement of statements) {
    const parameters = resolve(statement.parameters, symbols).length;
    if (statement.category === "COVARIATE")
      pairs += parameters * resolve(statement.covariates, symbols).length;
    if (statement.category === "COVARIANCE") pairs += (parameters * (parameters - 1)) / 2;
  }
  if (pairs > limits.mflPairs) {
    throw new InputError(
      `The search space combines ${pairs} pairs of names; the limit is ${limits.mflPairs}.`,
    );
  }
}

function resolve(names: Names, { parameters = {}, covariates = [] }: Symbols): readonly string[] {
  if (isExplicit(names)) return names;
  if (names === "*" || names === "CONTINUOUS" || names === "CATEGORICAL") {
    return covariates
      .filter(({ continuous }) => names === "*" || continuous === (names === "CONTINUOUS"))
      .map(({ name }) => name.toUpperCase());
  }
  return (parameters[names] ?? []).toSorted();
}

function expandStatement(statement: ParameterStatement, symbols: Symbols): Feature[] {
  const parameters = resolve(statement.parameters, symbols);
  if (statement.category === "COVARIANCE") return covariances(statement, parameters);
  if (statement.category !== "COVARIATE") return etas(statement, parameters);
  return effects(statement, parameters, resolve(statement.covariates, symbols));
}

function effects(
  { category, forms, operator, optional }: CovariateStatement,
  parameters: readonly string[],
  covariates: readonly string[],
): CovariateFeature[] {
  return parameters.flatMap((parameter) =>
    covariates.flatMap((covariate) =>
      forms.map((form) => ({ category, parameter, covariate, form, operator, optional })),
    ),
  );
}

function etas({ category, forms, optional }: EtaStatement, parameters: readonly string[]): EtaFeature[] {
  return parameters.flatMap((parameter) => forms.map((form) => ({ category, parameter, form, optional })));
}

function covariances(
  { category, levels, optional }: CovarianceStatement,
  parameters: readonly string[],
): CovarianceFeature[] {
  const sorted = parameters.toSorted();
  const pairs = sorted.flatMap((first, index) =>
    sorted.slice(index + 1).map((next) => [first, next] as const),
  );
  return levels.flatMap((level) => pairs.map((pair) => ({ category, level, parameters: pair, optional })));
}
