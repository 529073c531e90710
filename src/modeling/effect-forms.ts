import {
  add,
  call,
  compare,
  divide,
  type Expression,
  multiply,
  number,
  power,
  symbol,
} from "../model/expression.ts";
import { assign, type Statement, when } from "../model/statement.ts";

export type EffectForm = "LINEAR" | "EMAX" | "SIGMOID" | "STEP" | "LOGLIN";
export type PdParameter = "B" | "SLOPE" | "E_MAX" | "EC_50" | "N" | "MET";

export const formParameters: Readonly<Record<EffectForm, readonly PdParameter[]>> = {
  LINEAR: ["SLOPE"],
  EMAX: ["E_MAX", "EC_50"],
  SIGMOID: ["E_MAX", "EC_50", "N"],
  STEP: ["E_MAX"],
  LOGLIN: ["SLOPE"],
};

/** A value, and the code that must run ahead of it. */
export interface Formula {
  readonly code: readonly Statement[];
  readonly value: Expression;
}

/** The names that the model has free for a formula. */
export interface Vocabulary {
  parameter(name: PdParameter): Expression;
  variable(stem: string): string;
}

const [zero, one] = [number(0), number(1)];

/** The change that the driver x brings about, as a share of what there is without drug. */
export function stimulus(form: Exclude<EffectForm, "LOGLIN">, x: Expression, words: Vocabulary): Formula {
  const { parameter } = words;
  // A power of zero has no derivative by its exponent, and a solver may step below zero.
  const onlyWithDrug = (name: string, value: Expression): Statement[] => [
    assign(name, zero),
    when(compare(x, ">", zero), assign(name, value)),
  ];
  switch (form) {
    case "LINEAR":
      return { code: [], value: multiply(parameter("SLOPE"), x) };
    case "EMAX":
      return { code: [], value: divide(multiply(parameter("E_MAX"), x), add(parameter("EC_50"), x)) };
    case "SIGMOID": {
      const odds = symbol(words.variable("ODDS"));
      return {
        code: onlyWithDrug(odds.name, power(divide(x, parameter("EC_50")), parameter("N"))),
        value: divide(multiply(parameter("E_MAX"), odds), add(one, odds)),
      };
    }
    case "STEP": {
      const present = symbol(words.variable("EXPOSED"));
      return { code: onlyWithDrug(present.name, one), value: multiply(parameter("E_MAX"), present) };
    }
  }
}

/** The effect at the driver x. It is B at x = 0. */
export function effectAt(form: EffectForm, x: Expression, words: Vocabulary): Formula {
  const baseline = words.parameter("B");
  if (form === "LOGLIN") {
    const slope = words.parameter("SLOPE");
    return { code: [], value: multiply(slope, call("LOG", add(x, call("EXP", divide(baseline, slope))))) };
  }
  const { code, value } = stimulus(form, x, words);
  return { code, value: multiply(baseline, add(one, value)) };
}
