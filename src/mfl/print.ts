import { type Feature, isOptional } from "./feature.ts";
import { isExplicit, type Names, type ParameterStatement, type SearchSpace } from "./search-space.ts";

function argumentsOf(feature: Feature): (string | number)[] {
  switch (feature.category) {
    case "TRANSITS":
      return [feature.count, feature.mode];
    case "PERIPHERALS":
      return feature.mode === "DRUG" ? [feature.count] : [feature.count, feature.mode];
    case "INDIRECTEFFECT":
      return [feature.mode, feature.turnover];
    case "ALLOMETRY":
      return [feature.covariate, feature.reference];
    case "COVARIATE":
      return [feature.parameter, feature.covariate, feature.form, ...(feature.operator === "+" ? ["+"] : [])];
    case "IIV":
    case "IOV":
      return [feature.parameter, feature.form];
    case "COVARIANCE":
      return [feature.level, `[${feature.parameters.join(",")}]`];
    default:
      return [feature.mode];
  }
}

export function printFeature(feature: Feature, comma = ","): string {
  return `${feature.category}${isOptional(feature) ? "?" : ""}(${argumentsOf(feature).join(comma)})`;
}

/** One statement for each feature. Parsing the text gives the same features. */
export function printFeatures(features: readonly Feature[]): string {
  return features.map((feature) => printFeature(feature)).join(";");
}

/** Equal for the same feature, whether it is optional or mandatory. */
export function featureKey(feature: Feature): string {
  return `${feature.category}(${argumentsOf(feature).join(",")})`;
}

function printNames(names: Names): string {
  if (names === "*") return names;
  return isExplicit(names) ? `[${names.join(",")}]` : `@${names}`;
}

function printStatement(statement: ParameterStatement): string {
  const head = `${statement.category}${statement.optional ? "?" : ""}`;
  const parameters = printNames(statement.parameters);
  if (statement.category === "COVARIANCE") return `${head}(${printNames(statement.levels)},${parameters})`;
  const forms = printNames(statement.forms);
  if (statement.category !== "COVARIATE") return `${head}(${parameters},${forms})`;
  return `${head}(${parameters},${printNames(statement.covariates)},${forms},${statement.operator})`;
}

/** Built-in symbols stay symbols, so that a part of a space can be handed to a later step. */
export function printSpace({ features, statements }: SearchSpace): string {
  return [...features.map((feature) => printFeature(feature)), ...statements.map(printStatement)].join(";");
}
