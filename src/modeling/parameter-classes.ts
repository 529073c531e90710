import { symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { estimatedParameters, randomVariables } from "../model/parameters.ts";
import { dataflow, dependencies, liveCode } from "./dataflow.ts";
import { dependentVariables, outputView } from "./dependent-variables.ts";
import { individualParameters } from "./individual-parameters.ts";
import { predictionOf, residualOnly } from "./prediction.ts";

/**
 * Splits the estimated parameters for the mixed BIC. Random ones are informed by the number of individuals:
 * omegas, the thetas of a parameter with an eta, and the parameters of a residual error that has an eta.
 * So are the shares of a mixture.
 */
export function countMixedParameters(model: Model): { random: number; fixed: number } {
  const varying = new Set(
    randomVariables(model.omega.filter(({ elements }) => elements.some(({ init }) => init !== 0))),
  );
  const parameters = individualParameters(model).map((name) => dependencies(model, symbol(name)));
  // In $PRED an eta may stand in the prediction itself, with no variable for its parameter.
  const { direct } = predictionOf(model);
  const unnamed = [...direct.eta].some(
    (eta) => varying.has(eta) && !parameters.some((needs) => needs.eta.has(eta)),
  );
  const inline = unnamed
    ? [...direct.theta].filter((theta) => !parameters.some((needs) => needs.theta.has(theta)))
    : [];
  const residualThetas = residualOnly(model, "theta");
  const variedErrors = dependentVariables(model)
    .map(({ dvid }) => liveCode(outputView(model, dvid)))
    .filter((live) => residualOnly(model, "eta").some((eta) => varying.has(eta) && live.eta.has(eta)));
  const randomThetas = new Set([
    ...parameters
      .filter(({ eta }) => [...eta].some((name) => varying.has(name)))
      .flatMap(({ theta }) => [...theta]),
    ...inline,
    ...dependencies(model, ...dataflow(model).mixture).theta,
    ...residualThetas.filter((name) => variedErrors.some(({ theta }) => theta.has(name))),
  ]);
  const estimated = estimatedParameters(model);
  const random = estimated.filter(({ kind, name, variables }) =>
    kind === "theta"
      ? randomThetas.has(name)
      : kind === "omega" || variedErrors.some(({ epsilon }) => variables?.some((each) => epsilon.has(each))),
  ).length;
  return { random, fixed: estimated.length - random };
}

/** The estimated omegas that are not between occasions. That of an eta on the residual error is among them. */
export function countIivParameters(model: Model): { variances: number; covariances: number } {
  const omega = model.omega.filter(({ repeats }) => repeats.length === 0);
  const estimated = estimatedParameters({ thetas: [], omega, sigma: [] });
  const variances = estimated.filter(({ variables }) => variables?.[0] === variables?.[1]).length;
  return { variances, covariances: estimated.length - variances };
}
