import {
  add,
  type Condition,
  call,
  compare,
  divide,
  type Expression,
  multiply,
  number,
  power,
  subtract,
} from "../model/expression.ts";
import type { Theta } from "../model/parameters.ts";
import type { CovariateValues } from "./covariate-values.ts";

export type EffectForm = "LIN" | "PIECE_LIN" | "EXP" | "POW" | "CAT" | "CAT2";

/** One theta of an effect, and the records on which it acts. The effect is 1 on all others. */
export interface Piece {
  readonly start: Pick<Theta, "init" | "lower" | "upper">;
  readonly condition?: Condition;
  value(theta: Expression): Expression;
}

export const isCategorical = (form: string): boolean => form === "CAT" || form === "CAT2";

/** Why the covariate's values rule out this form, as the end of a sentence about it. */
export function formObstacle(form: EffectForm, values: CovariateValues): string | undefined {
  const { levels, least, most, median } = values;
  if (levels.length === 0) return "is missing on every record";
  if (levels.length === 1) return `is ${least} throughout`;
  if (form === "POW" && least <= 0) return `goes down to ${least}, and a power needs positive values`;
  if (form === "PIECE_LIN" && (median === least || median === most))
    return `has no value on one side of its median, ${median}`;
  return undefined;
}

const one = number(1);

/** `x` is the covariate and `centre` its median, as the code names them. */
export function piecesOf(
  form: EffectForm,
  values: CovariateValues,
  x: Expression,
  centre: Expression,
): Piece[] {
  const [below, above] = [values.median - values.least, values.most - values.median];
  const reach = Math.max(below, above);
  const line = (theta: Expression): Expression => add(one, multiply(theta, subtract(x, centre)));
  // A line must stay positive over the covariate's range. A side without values sets no limit.
  const steepest = (distance: number): number =>
    roundBound(distance > 0 ? 1 / distance : 100000 / (isOrdinary(reach) ? 1 : reach));
  const slope = (lower: number, upper: number): Piece["start"] => ({ init: smallSlope(reach), lower, upper });
  const categories = (start: Piece["start"], value: Piece["value"]): Piece[] =>
    values.levels
      .filter((level) => level !== values.commonest)
      .map((level) => ({ start, value, condition: compare(x, "==", number(level)) }));

  switch (form) {
    case "LIN":
      return [{ start: slope(-steepest(above), steepest(below)), value: line }];
    case "PIECE_LIN":
      return [
        { start: slope(-steepest(0), steepest(below)), value: line, condition: compare(x, "<=", centre) },
        { start: slope(-steepest(above), steepest(0)), value: line, condition: compare(x, ">", centre) },
      ];
    case "EXP": {
      const limit = roundBound(2 / reach);
      const value = (theta: Expression): Expression => call("EXP", multiply(theta, subtract(x, centre)));
      return [{ start: slope(-limit, limit), value }];
    }
    case "POW":
      return [
        {
          start: { init: 0.001, lower: -100, upper: 100000 },
          value: (theta) => power(divide(x, centre), theta),
        },
      ];
    case "CAT":
      return categories({ init: 0.001, lower: -1, upper: 5 }, (theta) => add(one, theta));
    case "CAT2":
      return categories({ init: 1.01, lower: 0, upper: 6 }, (theta) => theta);
  }
}

/** Four decimals, unless that would leave fewer than three digits. */
function roundBound(bound: number): number {
  return Number(bound >= 0.01 ? bound.toFixed(4) : bound.toPrecision(3));
}

/** Whether the farthest value lies at a distance from the median for which the fixed starts and bounds suit. */
function isOrdinary(reach: number): boolean {
  return reach >= 0.1 && reach <= 200;
}

/** 0.001 in ordinary units. In others, a slope that changes the parameter by 1% at the farthest value. */
function smallSlope(reach: number): number {
  return isOrdinary(reach) ? 0.001 : Number((0.01 / reach).toPrecision(1));
}
