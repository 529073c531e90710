import { InputError } from "../data/input-error.ts";
import { suggestion } from "../data/suggest.ts";
import {
  amount,
  builtInSymbols,
  type Expression,
  functionArity,
  number,
  type Reference,
  symbol,
} from "../model/expression.ts";
import { type RandomBlock, randomVariables, triangleIndex } from "../model/parameters.ts";
import type { Statement } from "../model/statement.ts";
import { claimName } from "./free-name.ts";
import { words } from "./keywords.ts";
import type { DeclaredParameters } from "./read-parameters.ts";
import { readStatements, type Scope } from "./read-statements.ts";
import type { ControlRecord, FilePlace } from "./records.ts";
import type { TokenReader } from "./tokens.ts";

export interface CodeContext {
  readonly parameters: DeclaredParameters;
  /** Names and synonyms of the columns that are read. */
  readonly columns: ReadonlySet<string>;
  readonly droppedColumns: ReadonlySet<string>;
  readonly compartments: readonly string[];
  /** The variables of the code that runs before this. */
  readonly inherited: ReadonlySet<string>;
  /** The `standIns` of `$PK`, for the code after it. */
  readonly initialAmounts?: ReadonlyMap<string, string>;
}

export interface Code {
  readonly statements: readonly Statement[];
  readonly variables: ReadonlySet<string>;
  /** The variable that stands for `A_0(n)` in `$PK`, or for `DADT(n)` in `$DES`, by compartment. */
  readonly standIns: ReadonlyMap<string, string>;
}

/** Variables through which code talks to NONMEM. As ordinary variables they would silently do nothing. */
const specialVariables = new Set(
  words(`F_FLAG MTIME MNEXT MPAST MNOW MTDIFF MIXNUM MIXEST MIXP DOSTIM DOSREC TSTATE COM COMACT NEWL2 CORRL2
    XSCALE TSCALE I_SS ISSMOD YLO YUP CTLO CTUP PRED_IGNORE_DATA PRED_IGNORE_DATA_TEST A_U A_UFLG RPTO
    NIREC NDREC LIREC NINDR CALLFL PTAN PATAN PASIN PACOS`),
);

/** Such a name is no misspelling of another: CMT does not mean AMT. */
const dataItems = words("AMT RATE SS II ADDL CMT PCMT");

/** Reads `$PK`, `$ERROR` or `$PRED`, and refuses a name that stands for nothing. */
export function readCode(record: ControlRecord, context: CodeContext): Code {
  const variables = new Set<string>();
  const uses = new Map<string, FilePlace>();
  const standIns = new Map<string, string>();
  const written = record.lines.flatMap((line) => line.text.toUpperCase().match(/\w+/g) ?? []);
  const taken = new Set([...written, ...context.columns, ...context.inherited]);

  const variable = (name: string, subscripts: readonly string[], reader: TokenReader): string => {
    if (specialVariables.has(name) && !context.columns.has(name)) {
      reader.fail(`${name} is not supported here.`, "Rewrite the model without it.");
    }
    if (subscripts.length === 0) return name;
    const inherited =
      name === "A_0" && context.initialAmounts?.get(compartmentAt(name, subscripts, context, reader));
    if (inherited) return inherited;
    if (name !== { PK: "A_0", DES: "DADT" }[record.name]) {
      const known = [...Object.keys(functionArity), "THETA", "ETA", "EPS"];
      const remedy = suggestion(name, known, "Is a * missing before the parenthesis?");
      reader.fail(`${name}(${subscripts.join(",")}) is not known in $${record.name}.`, remedy);
    }
    const compartment = compartmentAt(name, subscripts, context, reader);
    const standIn =
      standIns.get(compartment) ??
      claimName(`${name.replace("_", "")}_${context.compartments.indexOf(compartment) + 1}`, taken);
    standIns.set(compartment, standIn);
    return standIn;
  };

  const scope: Scope = {
    resolve(name, subscripts, reader) {
      if (name === "F" && record.name === "ERROR" && subscripts.length === 0) return { kind: "prediction" };
      const element = subscripts.length > 0 && readElement(name, subscripts, record.name, context, reader);
      if (element) return element;
      const used = variable(name, subscripts, reader);
      if (!uses.has(used)) uses.set(used, reader.place);
      return symbol(used);
    },
    target(name, subscripts, reader, staged) {
      const given = context.columns.has(name) || builtInSymbols.includes(name);
      if ((given && !staged) || (name === "F" && record.name === "ERROR")) {
        const owner = context.columns.has(name) ? "is a column of the data" : "is set by NONMEM";
        reader.fail(`${name} ${owner}, and cannot be assigned.`, "Give the variable another name.");
      }
      const target = variable(name, subscripts, reader);
      variables.add(target);
      return target;
    },
  };

  const statements = readStatements(record.lines, scope);
  const defined = new Set([...variables, ...context.inherited, ...context.columns, ...builtInSymbols]);
  for (const [name, place] of uses) {
    if (defined.has(name)) continue;
    const remedy = context.droppedColumns.has(name)
      ? "$INPUT drops that column. Remove its DROP."
      : suggestion(name, dataItems.includes(name) ? [] : defined, "Assign it, or add it to $INPUT.");
    throw new InputError(`${name} is used in $${record.name}, but is not defined.`, { ...place, remedy });
  }
  return { statements, variables, standIns };
}

function readElement(
  name: string,
  subscripts: readonly string[],
  record: string,
  context: CodeContext,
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
  const errorOnly = ["A", "EPS", "ERR"].includes(name);
  if (
    (errorOnly && record === "PK") ||
    (errorOnly && name !== "A" && record === "DES") ||
    (name === "A" && record === "PRED")
  ) {
    reader.fail(`${written} in $${record} is not supported.`, "It can be used in $ERROR.");
  }
  const thetaNames = thetas.map((theta) => theta.name);
  if (name === "THETA") return pick("theta", "THETA", thetaNames, whole);
  if (name === "ETA") return pick("eta", "OMEGA", randomVariables(omega), whole);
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

function compartmentAt(
  name: string,
  subscripts: readonly string[],
  { compartments }: CodeContext,
  reader: TokenReader,
): string {
  const subscript = subscripts.join(",");
  const found = /^\d+$/.test(subscript)
    ? compartments[Number(subscript) - 1]
    : compartments.find((compartment) => compartment === subscript);
  const problem =
    Number(subscript) === compartments.length + 1
      ? "is the output compartment, which is not supported"
      : "is no compartment of this model";
  return found ?? reader.fail(`${name}(${subscript}) ${problem}.`, `Use 1 to ${compartments.length}.`);
}
