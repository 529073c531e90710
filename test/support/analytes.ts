import { tabulate } from "../../src/engine/tabulate.ts";
import { amount, symbol } from "../../src/model/expression.ts";
import type { Model } from "../../src/model/model.ts";
import { restrictObservations } from "../../src/modeling/dependent-variables.ts";
import { modelFrom } from "./models.ts";

export const drugModel = (route: "iv" | "oral"): string => `$PROBLEM The drug alone
$INPUT ID TIME AMT DV DVID
$DATA study.csv IGNORE=@
$SUBROUTINES ${route === "iv" ? "ADVAN1" : "ADVAN2"} TRANS2
$PK
CL = THETA(1)*EXP(ETA(1))
V = THETA(2)*EXP(ETA(2))
${route === "iv" ? "S1 = V" : "MAT = THETA(3)*EXP(ETA(3))\nKA = 1/MAT\nS2 = V"}
$ERROR
IPRED = F
Y = IPRED + IPRED*EPS(1)
$THETA (0,0.6) ; POP_CL
$THETA (0,3) ; POP_V
${route === "iv" ? "" : "$THETA (0,1.25) ; POP_MAT\n$OMEGA 0.1"}
$OMEGA 0.1 0.1
$SIGMA 0.04
$ESTIMATION METHOD=COND INTER
`;

/** One subject with a dose of 90, and `count` analytes at each time. Only the first is fitted. */
export function oneSubject(controlStream: string, times: readonly number[], count: number): Model {
  const rows = times.flatMap((time) =>
    Array.from({ length: count }, (_, at) => `1,${time},0,${20 * Math.exp(-time / 4)},${at + 1}`),
  );
  return restrictObservations(modelFrom(controlStream, ["1,0,90,0,1", ...rows].join("\n")), [1]);
}

/** For a model on `oneSubject`'s records: the course of each analyte's prediction. */
export function courses(model: Model, count: number): number[][] {
  const y = [...tabulate(model, [symbol("Y")])[0]!].slice(1);
  return Array.from({ length: count }, (_, analyte) => y.filter((_, at) => at % count === analyte));
}

/** What the compartments whose names match hold on the last record. */
export function finalAmount(model: Model, pattern: RegExp): number {
  const names = model.system!.compartments.map(({ name }) => name).filter((name) => pattern.test(name));
  return tabulate(model, names.map(amount)).reduce((sum, column) => sum + column.at(-1)!, 0);
}

/** From just after the dose to 8, for `area`. */
export const denseTimes = Array.from({ length: 401 }, (_, at) => at / 50 || 1e-12);

/** Simpson's rule over `denseTimes`. */
export function area(values: readonly number[]): number {
  const weight = (at: number): number => (at === 0 || at === values.length - 1 ? 1 : at % 2 ? 4 : 2);
  return values.reduce((sum, value, at) => sum + weight(at) * value, 0) / 150;
}
