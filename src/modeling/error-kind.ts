import type { Model } from "../model/model.ts";
import { estimatedParameters } from "../model/parameters.ts";
import { censoringOf } from "./censoring.ts";
import { perModel } from "./dataflow.ts";
import { dependentVariables, hasSeveralOutputs, outputView } from "./dependent-variables.ts";
import { hasIivOnRuv, hasTimeVaryingError, isTransformedBothSides, timeFactors } from "./error-factors.ts";
import { censoredLikelihoods, hasLikelihood } from "./likelihood-code.ts";
import { isLogTransformed, typicalConcentration } from "./observation-scale.ts";
import { predictionOf, residualOnly } from "./prediction.ts";
import { near, type Point, scattered } from "./probe.ts";
import { atConcentration, type Residual, residualAt } from "./residual-variance.ts";

export type ErrorModelKind = "additive" | "proportional" | "combined" | "power" | "other";

/** Wide enough to overlook a guard such as `IPRED + 0.0001`. */
const tolerance = 1e-3;

/** The variance at four predictions, with the error's own parameters near 1 so that no term is too small to see. */
function varianceProfile(model: Model): Residual[] {
  const thetas = residualOnly(model, "theta");
  const general = estimatedParameters(model).flatMap(
    ({ kind, name, variables }, index): [string, number][] => {
      if (kind === "sigma") return [[name, variables?.[0] === variables?.[1] ? 0.5 + scattered(index) : 0]];
      return thetas.includes(name) ? [[name, 0.4 + 0.4 * scattered(index)]] : [];
    },
  );
  const point: Point = { parameters: new Map(general) };
  if (model.system) {
    const profile = [1, 3, 10, 40].map((target) => residualAt(model, atConcentration(model, point, target)));
    if (new Set(profile.map(({ concentration }) => concentration.toPrecision(3))).size === profile.length)
      return profile;
  }

  const structural = model.thetas.filter(({ name }) => predictionOf(model).all.theta.has(name));
  return [0, 1, 2, 3].map((round) => {
    const moved = structural.map(({ name, init }, index): [string, number] => [
      name,
      init * (0.5 + scattered(index + 7 * round * (index + 1))),
    ]);
    return residualAt(model, { parameters: new Map([...general, ...moved]) });
  });
}

/**
 * How the residual variance grows with the concentration, however the code is written. A constant variance
 * on the log scale is therefore proportional. An eta or a time-varying factor on top makes no difference.
 * Of several dependent variables it is the first one's; ask of the `outputView` for another.
 */
export const errorModelKind: (model: Model) => ErrorModelKind = perModel((whole) => {
  const model = outputView(whole);
  if (!predictionOf(model).single || isTransformedBothSides(model)) return "other";
  const profile = varianceProfile(model);
  const [first, ...rest] = profile;
  if (!first || !profile.every(({ variance }) => variance > 0)) return "other";
  const isConstant = (values: number[]): boolean =>
    values.every((value) => near(value, values[0] ?? 0, tolerance));
  const isLine = (x: (concentration: number) => number, y: (variance: number) => number): boolean =>
    isConstant(
      rest.map(
        (each) => (y(each.variance) - y(first.variance)) / (x(each.concentration) - x(first.concentration)),
      ),
    );

  if (isConstant(profile.map(({ variance }) => variance))) return "additive";
  if (isConstant(profile.map(({ variance, concentration }) => variance / concentration ** 2)))
    return "proportional";
  if (isLine(Math.log, Math.log)) return "power";
  return isLine(
    (c) => c * c,
    (v) => v,
  ) || isLine((c) => c, Math.sqrt)
    ? "combined"
    : "other";
});

/** The variance over the squared concentration at the median observation, without any time-varying factor. */
export function proportionalVariance(whole: Model): number {
  const model = outputView(whole);
  const point = { parameters: new Map(timeFactors(model).map(({ theta }) => [theta.name, 1])) };
  const { variance, concentration } = residualAt(
    model,
    atConcentration(model, point, typicalConcentration(model)),
  );
  const relative = variance / concentration ** 2;
  return relative > 0 && Number.isFinite(relative) ? Number(relative.toPrecision(7)) : 0.09;
}

const kindInWords: Record<ErrorModelKind, string> = {
  additive: "additive",
  proportional: "proportional",
  combined: "combined additive and proportional",
  power: "power",
  other: "custom",
};

export function describeErrorModel(model: Model): string {
  if (!hasSeveralOutputs(model)) return describeOne(outputView(model));
  return dependentVariables(model)
    .map(({ column, dvid }) => `${column} ${dvid}: ${describeOne(outputView(model, dvid))}`)
    .join("; ");
}

function describeOne(model: Model): string {
  if (hasLikelihood(model) && censoredLikelihoods(model).length === 0) return "given as a likelihood";
  const kind = errorModelKind(model);
  const name = isTransformedBothSides(model) ? "Box-Cox transformed on both sides" : kindInWords[kind];
  const censoring = hasLikelihood(model)
    ? `, with ${censoringOf(model)?.method ?? "a custom likelihood"} for censored records`
    : "";
  const scale = kind === "proportional" ? " (additive on the log scale)" : " (on the log scale)";
  const extras = [
    ...(hasIivOnRuv(model) ? ["between individuals"] : []),
    ...(hasTimeVaryingError(model) ? ["with time after dose"] : []),
  ];
  return `${name}${isLogTransformed(model) ? scale : ""}${extras.length > 0 ? `, varying ${extras.join(" and ")}` : ""}${censoring}`;
}
