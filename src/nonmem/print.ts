import { writeDataset } from "../data/write-dataset.ts";
import type { Model } from "../model/model.ts";
import { listParameters, randomVariables } from "../model/parameters.ts";
import { chooseAdvan, type Kinetics } from "./choose-advan.ts";
import { claimName } from "./free-name.ts";
import { commentLines, lineLimit, recordLines, wrapText } from "./lines.ts";
import { printStatements, type Spell } from "./print-code.ts";
import { printLayout } from "./print-layout.ts";
import { printParameters, zeroThetaRemark } from "./print-parameters.ts";
import { printPassive, printScatterplots, printSizes } from "./print-passive.ts";
import { expectedInformationRemark, printCovariance, printEstimation, printTables } from "./print-steps.ts";
import { pkCallFlags } from "./read-calls.ts";
import { withRoutedData } from "./reroute.ts";
import { withReservedNames } from "./reserved-names.ts";

export interface PrintedModel {
  readonly controlStream: string;
  /** The CSV file that the control stream expects at `dataFile`. */
  readonly data: string;
}

/** Writes a model for NONMEM 7.5. Reading the result back gives the same objective function. */
export function printModel(source: Model, { dataFile }: { readonly dataFile: string }): PrintedModel {
  // Routing may rename a column that the system reads, so the bindings are taken after it.
  const routed = source.system ? withRoutedData(source, source.system, chooseAdvan(source.system)) : source;
  const kinetics = routed.system ? chooseAdvan(routed.system) : undefined;
  const named = withReservedNames(routed, kinetics);
  const { text, layout } = writeDataset(named.dataset, named.layout);
  const model = { ...named, layout };

  const sections = [
    [...printSizes(model), ...printProblem(model)],
    [...printLayout(layout, dataFile), ...printPassive(model, "WARNINGS")],
    [...(kinetics ? printStructure(model, kinetics) : []), ...printPassive(model, "ABBREVIATED")],
    ...printCode(model, kinetics),
    ...printParameters(model),
    model.estimation.length > 0 ? printEstimation(model.estimation) : printPassive(model, "SIMULATION"),
    [...printCovariance(model.covariance), ...printTables(model), ...printScatterplots(model)],
  ];
  const controlStream = sections
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
  return { controlStream, data: text };
}

function printProblem({ name, description, notes }: Model): string[] {
  const opening = "$PROBLEM ";
  const [title = "", ...rest] = wrapText(description || name, lineLimit - opening.length);
  // These remarks are printed afresh wherever they still hold.
  const own = notes.filter((note) => note !== zeroThetaRemark && note !== expectedInformationRemark);
  const header = runRecord(own);
  const printed = (comments: readonly string[]): string[] => comments.flatMap((line) => commentLines(line));
  return [
    ...printed(header),
    `${opening}${title}`.trimEnd(),
    ...printed([...rest, ...own.slice(header.length)]),
  ];
}

/** The opening lines in PsN's form, `;; 1. Based on: 5`. Readers look for them before `$PROBLEM`. */
function runRecord(notes: readonly string[]): readonly string[] {
  if (!/^;\s*x?\d+\.\s/.test(notes[0] ?? "")) return [];
  const end = notes.findIndex((note) => !note.startsWith(";"));
  return end < 0 ? notes : notes.slice(0, end);
}

function printStructure({ system }: Model, { advan, order, defaultDose }: Kinetics): string[] {
  if (advan) return recordLines("SUBROUTINES", [`ADVAN${advan.advan}`, `TRANS${advan.trans}`]);
  const taken = new Set<string>();
  const compartments = order.map((name) => {
    const label = claimName(name.toUpperCase().replace(/\W/g, "_"), taken);
    const dose = name === defaultDose ? " DEFDOSE" : "";
    return `  COMP=(${label}${dose}${name === system?.defaultObservation ? " DEFOBSERVATION" : ""})`;
  });
  return [...recordLines("SUBROUTINES", ["ADVAN5", "TRANS1"]), "$MODEL", ...compartments];
}

function printCode(model: Model, kinetics: Kinetics | undefined): string[][] {
  const spell = spelling(model, kinetics?.order ?? []);
  const error = printStatements(model.error, spell);
  if (!kinetics) return [["$PRED", ...error]];
  const calls = model.pkCalls === "every-record" ? [] : [`CALLFL = ${pkCallFlags[model.pkCalls]}`];
  return [
    ["$PK", ...calls, ...printStatements(model.pk, spell)],
    [model.errorCalls === "observations" ? "$ERROR (ONLY OBSERVATIONS)" : "$ERROR", ...error],
  ];
}

function spelling(model: Model, compartments: readonly string[]): Spell {
  const numbered = (word: string, names: readonly string[]): Map<string, string> =>
    new Map(names.map((name, index) => [name, `${word}(${index + 1})`]));
  const thetas = model.thetas.map((theta) => theta.name);
  const spellings = {
    theta: numbered("THETA", thetas),
    eta: numbered("ETA", randomVariables(model.omega)),
    epsilon: numbered("EPS", randomVariables(model.sigma)),
    amount: numbered("A", compartments),
    variance: new Map(listParameters(model).map(({ name, label }) => [name, label])),
  };
  return ({ kind, name }) => {
    const text = kind === "symbol" ? name : spellings[kind].get(name);
    if (text === undefined) throw new RangeError(`${model.name} uses the ${kind} ${name}, but has none.`);
    return text;
  };
}
