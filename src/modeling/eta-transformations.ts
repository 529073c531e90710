import { InputError } from "../data/input-error.ts";
import {
  add,
  call,
  compare,
  divide,
  type Expression,
  eta,
  multiply,
  negate,
  number,
  power,
  subtract,
  symbol,
} from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { assign, assignments, type Statement, when } from "../model/statement.ts";
import {
  expressionReferences,
  type Rewrite,
  rewriteStatements,
  rewriteSystem,
  statementReferences,
  systemReferences,
} from "../model/traverse.ts";
import { findIivEtas, iivEtas } from "./etas.ts";
import { freeName } from "./names.ts";
import { addTheta } from "./new-parameter.ts";

export type EtaTransformation = "box-cox" | "john-draper" | "t";

interface Form {
  /** Starts the name of the transformed eta. */
  readonly stem: string;
  readonly theta: string;
  readonly start: { readonly init: number; readonly lower: number; readonly upper: number };
  code(model: Model, target: string, effect: Expression, shape: Expression): Statement[];
}

const one = number(1);
const lambda = { init: 0.01, lower: -3, upper: 3 };

/** Student's quantile as a series in 1/ν: for each power, its divisor and its coefficients of 1, η², η⁴ and η⁶. */
const studentSeries = [
  [4, [1, 1]],
  [96, [3, 16, 5]],
  [384, [-15, 17, 19, 3]],
] as const;

function studentFactor(effect: Expression, freedom: Expression): Expression {
  // A product, since NONMEM may take a power by way of the logarithm, and an eta can be negative.
  const square = multiply(effect, effect);
  const polynomial = (coefficients: readonly number[]): Expression =>
    coefficients
      .slice(0, -1)
      .reduceRight(
        (higher, value) => (value < 0 ? subtract : add)(multiply(higher, square), number(Math.abs(value))),
        number(coefficients.at(-1) ?? 0),
      );
  return studentSeries.reduce((sum, [divisor, coefficients], index) => {
    const scale = index === 0 ? freedom : power(freedom, number(index + 1));
    return add(sum, divide(polynomial(coefficients), multiply(number(divisor), scale)));
  }, one);
}

const forms: Record<EtaTransformation, Form> = {
  "box-cox": {
    stem: "ETAB",
    theta: "lambda",
    start: lambda,
    code: (_, target, effect, shape) => [
      assign(target, divide(subtract(call("EXP", multiply(shape, effect)), one), shape)),
    ],
  },
  "john-draper": {
    stem: "ETAD",
    theta: "lambda",
    start: lambda,
    code(model, target, effect, shape) {
      // With ABS the slope at zero, where every search of the etas starts, would be 0 rather than 1.
      const sign = symbol(freeName(model, `SIGN_${target}`));
      const size = subtract(power(add(one, multiply(sign, effect)), shape), one);
      return [
        assign(sign.name, one),
        when(compare(effect, "<", number(0)), assign(sign.name, negate(one))),
        assign(target, divide(multiply(sign, size), shape)),
      ];
    },
  },
  t: {
    stem: "ETAT",
    theta: "df",
    start: { init: 80, lower: 3, upper: 100 },
    code: (_, target, effect, shape) => [assign(target, multiply(effect, studentFactor(effect, shape)))],
  },
};

function isTransformed(model: Model, name: string): boolean {
  return assignments([...model.pk, ...model.error]).some(
    ({ target, value }) =>
      /^ETA[BDT]\d+$/.test(target) &&
      expressionReferences(value).some((leaf) => leaf.kind === "eta" && leaf.name === name),
  );
}

/**
 * Gives IIV etas, named by themselves or their parameters, another distribution, each with a shape theta of its
 * own. By default all that are still normal. The shape goes when its eta is removed.
 */
export function transformEtas(model: Model, kind: EtaTransformation, names?: readonly string[]): Model {
  const etas = names
    ? findIivEtas(model, names)
    : iivEtas(model).filter((each) => !isTransformed(model, each.eta));
  const done = etas.find((each) => isTransformed(model, each.eta));
  if (done) {
    throw new InputError(`The eta of ${done.parameter} in model ${model.name} is transformed already.`, {
      remedy: "Start from the model in which it is normal.",
    });
  }
  return etas.reduce((changed, each) => transformEta(changed, forms[kind], each.eta), model);
}

function transformEta(model: Model, form: Form, name: string): Model {
  const isFree = (stem: string): boolean => freeName(model, stem) === stem;
  let count = 1;
  while (!isFree(`${form.stem}${count}`) || !isFree(`${form.theta}${count}`)) count++;
  const target = `${form.stem}${count}`;
  const [extended, shape] = addTheta(model, `${form.theta}${count}`, form.start);

  const isEta = (node: Expression): boolean => node.kind === "eta" && node.name === name;
  const rewrite: Rewrite = (node) => (isEta(node) ? symbol(target) : node);
  const firstUse = (code: readonly Statement[]): number =>
    code.findIndex((statement) => statementReferences([statement]).some(isEta));
  const { system } = model;
  const part = firstUse(model.pk) >= 0 || (system && systemReferences(system).some(isEta)) ? "pk" : "error";
  const position = firstUse(model[part]) < 0 ? model[part].length : firstUse(model[part]);
  const code = { pk: rewriteStatements(model.pk, rewrite), error: rewriteStatements(model.error, rewrite) };
  return {
    ...extended,
    ...code,
    [part]: code[part].toSpliced(position, 0, ...form.code(model, target, eta(name), shape)),
    system: system && rewriteSystem(system, rewrite),
  };
}
