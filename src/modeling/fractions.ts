import { findColumn } from "../data/dataset.ts";
import { add, call, divide, type Expression, negate, number, subtract, symbol } from "../model/expression.ts";
import { type Model, rolesOf } from "../model/model.ts";
import { dependencies } from "./dataflow.ts";
import { type Point, probe } from "./probe.ts";

const one = number(1);

export const logit = (x: Expression): Expression => call("LOG", divide(x, subtract(one, x)));
export const logistic = (x: Expression): Expression => divide(one, add(one, call("EXP", negate(x))));

/** `logistic(logit(x))`, which is left when the eta of a fraction goes, is x. Any other node stays. */
export function cancelLogit(node: Expression): Expression {
  const sum = node.kind === "binary" ? node.right : undefined;
  const exponent = sum?.kind === "binary" && sum.right.kind === "call" ? sum.right.args[0] : undefined;
  const log = exponent?.kind === "negate" ? exponent.operand : undefined;
  const odds = log?.kind === "call" ? log.args[0] : undefined;
  if (odds?.kind !== "binary") return node;
  return JSON.stringify(logistic(logit(odds.left))) === JSON.stringify(node) ? odds.left : node;
}

/** Far enough to saturate a logistic function, and near enough for EXP to stay finite. */
const far = [30, 300];

/** A bound such as 0.99 stands for 1. */
const nearlyOne = 0.98;

/**
 * Whether the model holds a parameter between 0 and 1, by the bounds of a theta or by a logistic function:
 * it comes close to 1, and no theta, eta or covariate takes it outside.
 */
export function isFraction(model: Model, parameter: string): boolean {
  const value = (point: Point): number => probe(model, point)(symbol(parameter));
  const typical = value({});
  if (!(typical > 0 && typical < 1)) return false;

  const needs = dependencies(model, symbol(parameter));
  const thetaEnds = model.thetas
    .filter(({ name }) => needs.theta.has(name))
    .flatMap(({ name, init, lower, upper }) => {
      const inside = (bound: number): number => bound + (init - bound) * 1e-9;
      return far
        .flatMap((step) => [lower ?? init - step, upper ?? init + step])
        .map((end): Point => ({ parameters: new Map([[name, inside(end)]]) }));
    });
  const etaEnds = [-30, 30].map(
    (end): Point => ({ etas: new Map([...needs.eta].map((name) => [name, end])) }),
  );
  const columnEnds = [...needs.columns].flatMap((name) => {
    const known = findColumn(model.dataset, name)?.filter((each) => each !== rolesOf(model).missingValue);
    const sorted = known?.filter(Number.isFinite).sort() ?? [];
    return [sorted.at(0), sorted.at(-1)].flatMap((end) => (end === undefined ? [] : new Map([[name, end]])));
  });
  const values = [...thetaEnds, ...etaEnds].flatMap((point) =>
    [undefined, ...columnEnds].map((columns) => value({ ...point, columns })),
  );
  // An overflow in EXP(X)/(1 + EXP(X)) gives NaN, which says nothing either way.
  return !values.some((each) => each < 0 || each > 1) && values.some((each) => each > nearlyOne);
}
