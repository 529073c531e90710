import { symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { estimatedParameters, randomVariables } from "../model/parameters.ts";
import { dataflow, dependencies } from "./dataflow.ts";
import { individualParameters } from "./individual-parameters.ts";
import { predictionOf, residualOnly } from "./prediction.ts";

/**
 * Splits the estimated parameters for the mixed BIC. Random ones are informed by the number of individuals:
 * omegas, the thetas of a parameter with an eta, and the residual error's parameters when it has an eta.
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
  const variesResidual = residualOnly(model, "eta").some((eta) => varying.has(eta));
  const randomThetas = new Set([
    ...parameters
      .filter(({ eta }) => [...eta].some((name) => varying.has(name)))
      .flatMap(({ theta }) => [...theta]),
    ...inline,
    ...dependencies(model, ...dataflow(model).mixture).theta,
    ...(variesResidual ? residualOnly(model, "theta") : []),
  ]);
  const estimated = estimatedParameters(model);
  const random = estimated.filter(({ kind, name }) =>
    kind === "theta" ? randomThetas.has(name) : kind === "omega" || variesResidual,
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
