import { InputError } from "../data/input-error.ts";
import { divide, type Expression, multiply, number, power, symbol, theta } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { assign, when } from "../model/statement.ts";
import { applyCovariate, checkEffectTarget, whereKnown } from "./covariate-effects.ts";
import { checkCovariateColumn, covariateValues } from "./covariate-values.ts";
import { dependencies } from "./dataflow.ts";
import { drugPart } from "./drug-part.ts";
import { eliminationParts } from "./elimination-terms.ts";
import { individualParameters, parametersIn } from "./individual-parameters.ts";
import { metaboliteSizes } from "./metabolite-structure.ts";
import { freeName } from "./names.ts";
import { elasticity, near, typicalValue } from "./probe.ts";
import { rescaleParameter } from "./rescale.ts";
import {
  centralVolume,
  distributionParameters,
  eliminationParameters,
  halfSaturationParameter,
} from "./roles.ts";
import { structureOf } from "./structure.ts";

export interface Exponent {
  readonly parameter: string;
  readonly init: number;
  readonly lower: number;
  readonly upper: number;
}

export interface Allometry {
  readonly variable: string;
  readonly reference: number;
  /** By default, `usualExponents`. */
  readonly exponents?: readonly Exponent[];
  readonly fixed?: boolean;
}

/** Starts the name of an exponent, by which a covariate search knows to keep it even when it is estimated. */
export const exponentPrefix = "ALLO_";

const clearance = { init: 0.75, lower: 0, upper: 2 };
const volume = { init: 1, lower: 0, upper: 2 };
/** A clearance over a volume, and the reverse. */
const rateConstant = { init: -0.25, lower: -1, upper: 1 };
const time = { init: 0.25, lower: -1, upper: 1 };

/** Clearances, then volumes, then what stands in for them, such as K and K12. Each group is alphabetical. */
export function usualExponents(model: Model): Exponent[] {
  const all = [...eliminationParameters(model), ...distributionParameters(model)].sort();
  const kinds = all.length > 0 ? kindsInSystem(drugPart(model), all) : kindsByName(model);
  const { clearances, volumes } = metaboliteSizes(model);
  for (const name of clearances) kinds.set(name, clearance);
  for (const name of volumes) kinds.set(name, volume);
  return [clearance, volume, rateConstant, time].flatMap((kind) =>
    [...kinds]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .flatMap(([parameter, own]) => (own === kind ? [{ parameter, ...kind }] : [])),
  );
}

type Kinds = Map<string, Omit<Exponent, "parameter"> | undefined>;

function kindsInSystem(model: Model, parameters: readonly string[]): Kinds {
  const { peripherals } = structureOf(model);
  const { linear, saturable } = eliminationParts(model);
  const km = halfSaturationParameter(model);
  const rates = [...linear, ...saturable, ...peripherals.flatMap(({ inward, back }) => [inward, back])].map(
    (rate) => ({ rate, names: parametersIn(model, rate) }),
  );
  const kindOf = (name: string): Omit<Exponent, "parameter"> | undefined => {
    if (name === centralVolume(model)) return volume;
    const { rate, names } = rates.find((each) => each.names.includes(name)) ?? { rate: number(1), names: [] };
    const divides = (each: string): boolean => elasticity(model, rate, each) < -1e-9;
    // As a concentration KM does not grow with size. ADVAN10's is an amount, which does.
    if (name === km && (!divides(name) || names.includes(centralVolume(model) ?? ""))) return undefined;
    if (divides(name)) return names.every(divides) ? time : volume;
    return names.some(divides) ? clearance : rateConstant;
  };
  return new Map(parameters.map((name) => [name, kindOf(name)]));
}

/** For a model without compartments to tell by, as in `$PRED`. */
function kindsByName(model: Model): Kinds {
  return new Map(
    individualParameters(model).flatMap((name) => {
      if (/^(CL|QP?\d?)$/.test(name)) return [[name, clearance]];
      return /^V[CP]?\d?$/.test(name) ? [[name, volume]] : [];
    }),
  );
}

export function dependsOn(model: Model, parameter: string, column: string): boolean {
  return dependencies(model, symbol(parameter)).columns.has(column);
}

export function checkAllometricVariable(model: Model, variable: string): void {
  checkCovariateColumn(model, variable);
  const { least } = covariateValues(model, variable);
  if (least > 0) return;
  const fault = Number.isNaN(least) ? "is missing on every record" : `goes down to ${least}`;
  throw new InputError(`Allometric scaling needs positive values, but ${variable} ${fault}.`, {
    remedy: "Mend the data, or scale by another column.",
  });
}

/**
 * Multiplies each parameter by (variable/reference)^exponent, unless it depends on the variable already.
 * Its theta then stands for the reference size, and starts so that the typical individual keeps its value.
 */
export function addAllometry(model: Model, allometry: Allometry): Model {
  const { variable, exponents = usualExponents(model) } = allometry;
  checkAllometricVariable(model, variable);
  for (const { parameter } of exponents) checkEffectTarget(model, parameter);
  const open = exponents.filter(({ parameter }) => !dependsOn(model, parameter, variable));
  // One that is built on another, as in VSS = V + THETA(5), would be scaled twice.
  const isBuiltOn = (outer: string, inner: string): boolean =>
    outer !== inner && dependencies(model, symbol(outer)).variables.has(inner);
  return open
    .filter((outer) => !open.some((inner) => isBuiltOn(outer.parameter, inner.parameter)))
    .reduce((scaled, exponent) => scale(scaled, exponent, allometry), model);
}

function scale(model: Model, { parameter, ...start }: Exponent, allometry: Allometry): Model {
  const { variable: covariate, reference, fixed = true } = allometry;
  const name = freeName(model, `${exponentPrefix}${parameter}`);
  // NONMEM takes no bounds on a fixed theta, other than its value.
  const added = fixed ? { name, init: start.init, fixed } : { name, ...start, fixed };
  const extended = { ...model, thetas: [...model.thetas, added] };
  const size = power(divide(symbol(covariate), number(reference)), theta(name));
  const known = whereKnown(model, covariate);
  const holder = freeName(extended, `${parameter}${covariate}`);
  // The reference may lie far from everybody, so a record without a size takes the median.
  const atMedian = power(
    divide(number(covariateValues(model, covariate).median), number(reference)),
    theta(name),
  );
  const code = known ? [assign(holder, atMedian), when(known, assign(holder, size))] : [];
  const change = (value: Expression): Expression => multiply(value, known ? symbol(holder) : size);
  const scaled = applyCovariate(extended, { parameter, covariate }, code, change);
  const back = typicalValue(model, symbol(parameter)) / typicalValue(scaled, symbol(parameter));
  return back > 0 && !near(back, 1, 1e-9) ? rescaleParameter(scaled, parameter, back) : scaled;
}
