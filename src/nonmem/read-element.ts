import { amount, type Expression, number, type Reference } from "../model/expression.ts";
import { type RandomBlock, randomVariables, triangleIndex } from "../model/parameters.ts";
import { outputName } from "./output-compartment.ts";
import type { DeclaredParameters } from "./read-parameters.ts";
import type { TokenReader } from "./tokens.ts";

export interface ElementContext {
  readonly parameters: DeclaredParameters;
  /** Without the output compartment. */
  readonly compartments: readonly string[];
}

/** What a subscripted name stands for, if it is a parameter, a random variable or an amount. */
export function readElement(
  name: string,
  subscripts: readonly string[],
  record: string,
  context: ElementContext,
  reader: TokenReader,
): Expression | undefined {
  const { thetas, omega, sigma, labels } = context.parameters;
  const written = `${name}(${subscripts.join(",")})`;
  const pick = (kind: keyof typeof labels, source: string, names: string[], subscript: string): Reference => {
    const position = /^\d+$/.test(subscript) ? Number(subscript) - 1 : labels[kind].indexOf(subscript);
    const found = names[position];
    if (found !== undefined) return { kind, name: found };
    return reader.fail(
      `${written} has no definition: $${source} gives ${names.length || "none"}.`,
      `Add it to $${source}, or correct the subscript.`,
    );
  };
  const variance = (kind: "eta" | "epsilon", blocks: readonly RandomBlock[]): Expression => {
    const [row = "", column = row] = subscripts.map(
      (one) => pick(kind, name, randomVariables(blocks), one).name,
    );
    return matrixElement(blocks, row, column);
  };
  const whole = subscripts.join(",");
  const places = name === "A" ? ["PK", "DES", "ERROR"] : ["ERROR", "PRED"];
  if (
    (["A", "EPS", "ERR"].includes(name) && !places.includes(record)) ||
    (name === "ETA" && record === "MIX")
  ) {
    reader.fail(`${written} in $${record} is not supported.`, "It can be used in $ERROR.");
  }
  const thetaNames = thetas.map((theta) => theta.name);
  if (name === "THETA") return pick("theta", "THETA", thetaNames, whole);
  if (name === "ETA" || (name === "ERR" && sigma.length === 0))
    return pick("eta", "OMEGA", randomVariables(omega), whole);
  if (name === "EPS" || name === "ERR") return pick("epsilon", "SIGMA", randomVariables(sigma), whole);
  if (name === "OMEGA" && subscripts.length <= 2) return variance("eta", omega);
  if (name === "SIGMA" && subscripts.length <= 2) return variance("epsilon", sigma);
  return name === "A" ? amount(compartmentAt(name, subscripts, context, reader)) : undefined;
}

function matrixElement(blocks: readonly RandomBlock[], row: string, column: string): Expression {
  for (const { variables, repeats, elements } of blocks) {
    const set = [variables, ...repeats].find((names) => names.includes(row) && names.includes(column));
    const element = set && elements[triangleIndex(set.indexOf(row), set.indexOf(column))];
    if (element) return { kind: "variance", name: element.name };
  }
  return number(0);
}

export function compartmentAt(
  name: string,
  subscripts: readonly string[],
  { compartments }: ElementContext,
  reader: TokenReader,
): string {
  const subscript = subscripts.join(",");
  const all = name === "A" ? [...compartments, outputName(compartments)] : compartments;
  const found = /^\d+$/.test(subscript) ? all[Number(subscript) - 1] : all.find((one) => one === subscript);
  const problem =
    Number(subscript) === compartments.length + 1
      ? "is of the output compartment, which only collects what the others lose"
      : "is no compartment of this model";
  return found ?? reader.fail(`${name}(${subscript}) ${problem}.`, `Use 1 to ${compartments.length}.`);
}
