import { symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { covariateColumns } from "./covariate-values.ts";
import { dependencies } from "./dataflow.ts";
import { residualOnly } from "./prediction.ts";

/** Stands for the residual error where an effect names its parameter. */
export const residualName = "RUV";

/** Whether a variable is the effect of a covariate on the parameter: named after both, and made of no more. */
export function isEffectVariable(model: Model, variable: string, parameter: string): boolean {
  if (!variable.startsWith(parameter)) return false;
  const { columns, eta, epsilon, amount, prediction } = dependencies(model, symbol(variable));
  const [covariate = "", ...others] = columns;
  return (
    variable.startsWith(`${parameter}${covariate}`) &&
    covariateColumns(model).includes(covariate) &&
    others.length + eta.size + epsilon.size + amount.size === 0 &&
    !prediction
  );
}

/** The variables, such as RUVADMID, by which covariates multiply the residual error. */
export function residualCovariateFactors(model: Model): string[] {
  return residualOnly(model, "variables").filter((name) => isEffectVariable(model, name, residualName));
}
