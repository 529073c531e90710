export type BinaryOperator = "+" | "-" | "*" | "/" | "**";
export type ComparisonOperator = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** Each function with its number of arguments. Those that start with P, but for PHI, are the protected ones. */
export const functionArity = {
  ABS: 1,
  ACOS: 1,
  ASIN: 1,
  ATAN: 1,
  COS: 1,
  EXP: 1,
  GAMLN: 1,
  INT: 1,
  LOG: 1,
  LOG10: 1,
  MAX: 2,
  MIN: 2,
  MOD: 2,
  PHI: 1,
  SIN: 1,
  SQRT: 1,
  TAN: 1,
  PDZ: 1,
  PEXP: 1,
  PHE: 1,
  PLOG: 1,
  PLOG10: 1,
  PNG: 1,
  PNP: 1,
  PSQRT: 1,
  PZR: 1,
} as const;

export type FunctionName = keyof typeof functionArity;

/**
 * A named leaf. Nothing goes by number, so parameters and compartments can come and go.
 *
 * - `symbol`: a variable, a data column, or one of `builtInSymbols`; upper case
 * - `variance`: an element of omega or sigma, as in `SQRT(SIGMA(1,1))`
 * - `amount`: the amount in a compartment; in the PK code, as it was before the advance to the record
 */
export interface Reference {
  readonly kind: "symbol" | "theta" | "eta" | "epsilon" | "variance" | "amount";
  readonly name: string;
}

/** Symbols that the engine supplies, with NONMEM's meaning. IREP is 0 and ICALL is 2 in an estimation. */
export const builtInSymbols: readonly string[] = [
  ...["NEWIND", "ICALL", "IREP", "A_0FLG", "EVID", "MDV"],
  ...["MIXNUM", "MIXEST", "COMACT", "NPDE_MODE", "NEWL2", "NIREC", "NDREC", "DOSTIM", "TSTATE", "MNOW"],
];

/** Also true of `MPAST(i)` and `MNEXT(i)`, which are symbols under those very names. */
export function isBuiltIn(name: string): boolean {
  return builtInSymbols.includes(name) || /^(?:MPAST|MNEXT)\(\d+\)$/.test(name);
}

export type Expression =
  | Reference
  | { readonly kind: "number"; readonly value: number }
  /** NONMEM's F: the scaled amount in the record's observed compartment. Only in the error code. */
  | { readonly kind: "prediction" }
  | { readonly kind: "negate"; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: "call"; readonly name: FunctionName; readonly args: readonly Expression[] };

export type Condition =
  | {
      readonly kind: "compare";
      readonly operator: ComparisonOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: "and" | "or"; readonly left: Condition; readonly right: Condition }
  | { readonly kind: "not"; readonly operand: Condition };

export const number = (value: number): Expression => ({ kind: "number", value });
export const symbol = (name: string): Reference => ({ kind: "symbol", name });
export const theta = (name: string): Reference => ({ kind: "theta", name });
export const eta = (name: string): Reference => ({ kind: "eta", name });
export const epsilon = (name: string): Reference => ({ kind: "epsilon", name });
export const amount = (name: string): Reference => ({ kind: "amount", name });
export const negate = (operand: Expression): Expression => ({ kind: "negate", operand });
export const call = (name: FunctionName, ...args: Expression[]): Expression => ({ kind: "call", name, args });

const binary =
  (operator: BinaryOperator) =>
  (left: Expression, right: Expression): Expression => ({ kind: "binary", operator, left, right });

export const add = binary("+");
export const subtract = binary("-");
export const multiply = binary("*");
export const divide = binary("/");
export const power = binary("**");

export function compare(left: Expression, operator: ComparisonOperator, right: Expression): Condition {
  return { kind: "compare", operator, left, right };
}
