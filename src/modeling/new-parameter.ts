import { type Reference, symbol, theta } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import type { Theta } from "../model/parameters.ts";
import { assign } from "../model/statement.ts";
import { freeName } from "./names.ts";

type Start = Pick<Theta, "init" | "lower" | "upper">;

/** Drops the rounding noise of a computed starting value. */
export function tidyValue(value: number): number {
  return Number(value.toPrecision(10));
}

export function addTheta(model: Model, stem: string, start: Start): [Model, Reference] {
  const name = freeName(model, stem);
  const added = { ...start, name, init: tidyValue(start.init), fixed: false };
  return [{ ...model, thetas: [...model.thetas, added] }, theta(name)];
}

/** Adds `X = POP_X`, positive and without an eta, under the first free name. */
export function addIndividualParameter(model: Model, stem: string, start: Start): [Model, Reference] {
  const name = freeName(model, stem);
  const [extended, typical] = addTheta(model, `POP_${name}`, { lower: 0, ...start });
  return [{ ...extended, pk: [...model.pk, assign(name, typical)] }, symbol(name)];
}
