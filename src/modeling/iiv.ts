import { InputError } from "../data/input-error.ts";
import {
  add,
  call,
  divide,
  type Expression,
  eta,
  multiply,
  number,
  subtract,
  symbol,
} from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { assignments, type Statement } from "../model/statement.ts";
import { rewriteStatements, rewriteSystem } from "../model/traverse.ts";
import { dependencies, liveCode } from "./dataflow.ts";
import { redefine } from "./edit-code.ts";
import { findIivEtas, iivEtas } from "./etas.ts";
import { individualParameters, parametersWithIiv, pkParameters } from "./individual-parameters.ts";
import { freeName, variableNames } from "./names.ts";
import { typicalValue } from "./probe.ts";
import { prune } from "./prune.ts";
import { singleBlock, withoutVariables } from "./random-blocks.ts";
import { substitute } from "./substitute.ts";

export type IivForm = "exp" | "add" | "prop" | "log" | "re_log";

const one = number(1);
const logistic = (x: Expression): Expression => divide(call("EXP", x), add(one, call("EXP", x)));

const forms: Record<IivForm, (typical: Expression, effect: Expression) => Expression> = {
  exp: (typical, effect) => multiply(typical, call("EXP", effect)),
  add,
  prop: (typical, effect) => multiply(typical, add(one, effect)),
  log: (typical, effect) => multiply(typical, logistic(effect)),
  re_log: (typical, effect) => logistic(add(call("LOG", divide(typical, subtract(one, typical))), effect)),
};

/** Adds a random variable with its variance, under the first free names. */
export function addEta(model: Model, stem: string, variance: string, init: number): [Model, Expression] {
  if (!(init > 0 && Number.isFinite(init))) {
    throw new InputError(`The initial variance ${variance} must be positive, not ${init}.`);
  }
  const name = freeName(model, stem);
  return [
    { ...model, omega: [...model.omega, singleBlock(name, freeName(model, variance), init)] },
    eta(name),
  ];
}

/** Gives a parameter an eta of its own, unless it has one. */
export function addIiv(
  model: Model,
  parameter: string,
  { form = "exp", init = 0.09 }: { readonly form?: IivForm; readonly init?: number } = {},
): Model {
  if (!variableNames(model).includes(parameter) || !liveCode(model).variables.has(parameter)) {
    throw new InputError(`Model ${model.name} has no parameter ${parameter}.`, {
      remedy: `Its parameters are ${individualParameters(model).join(", ")}.`,
    });
  }
  const owned = iivEtas(model).some((each) => each.parameter === parameter);
  if (owned && parametersWithIiv(model).includes(parameter)) return model;
  const [extended, effect] = addEta(model, `ETA_${parameter}`, `IIV_${parameter}`, init);
  return redefine(extended, parameter, (typical) => forms[form](typical, effect));
}

/** Puts an exponential eta on each PK parameter without one, but for those that are held at zero. */
export function addPkIiv(model: Model, options: { readonly init?: number } = {}): Model {
  const varying = parametersWithIiv(model);
  const isZero = (name: string): boolean =>
    typicalValue(model, symbol(name)) === 0 && dependencies(model, symbol(name)).columns.size === 0;
  return pkParameters(model)
    .filter((name) => !varying.includes(name) && !isZero(name))
    .reduce((extended, name) => addIiv(extended, name, options), model);
}

/** Sets etas, given by their own names or their parameters', to zero. IOV on the same parameters stays. */
export function removeIiv(model: Model, etas: readonly string[]): Model {
  const gone = new Set(findIivEtas(model, etas).map((each) => each.eta));
  if (gone.size === 0) return model;
  const all = assignments([...model.pk, ...model.error]);
  // Following constants through helper variables frees the thetas of an eta's transformation.
  const constants = new Map<string, Expression>();
  const replace = (leaf: Expression): Expression | undefined => {
    if (leaf.kind === "eta" && gone.has(leaf.name)) return number(0);
    return leaf.kind === "symbol" ? constants.get(leaf.name) : undefined;
  };
  const parameters = individualParameters(model);
  const clear = (code: readonly Statement[], outermost: boolean): Statement[] =>
    code.map((statement) => {
      if (statement.kind === "comment") return statement;
      if (statement.kind === "if") {
        const branches = statement.branches.map((branch) => ({ ...branch, body: clear(branch.body, false) }));
        return { ...statement, branches, otherwise: clear(statement.otherwise, false) };
      }
      const { target } = statement;
      const value = substitute(statement.value, replace);
      const isHelper =
        outermost &&
        !parameters.includes(target) &&
        all.filter((each) => each.target === target).length === 1;
      if (isHelper && value !== statement.value && value.kind === "number") constants.set(target, value);
      return { ...statement, value };
    });
  const zero = (node: Expression): Expression =>
    node.kind === "eta" && gone.has(node.name) ? number(0) : node;
  return prune(model, {
    ...model,
    pk: rewriteStatements(clear(model.pk, true), zero),
    error: rewriteStatements(clear(model.error, true), zero),
    system: model.system && rewriteSystem(model.system, zero),
    omega: withoutVariables(model.omega, gone),
  });
}
