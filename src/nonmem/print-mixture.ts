import { findColumn } from "../data/dataset.ts";
import type { Model } from "../model/model.ts";
import { statementReferences } from "../model/traverse.ts";
import { recordLines } from "./lines.ts";
import { printStatements, type Spell } from "./print-code.ts";

/** `$MIX` sees only the columns that `$CONTR` lists. */
export function printContr({ mixture, dataset }: Model): string[] {
  const columns = statementReferences(mixture?.code ?? []).flatMap(({ kind, name }) =>
    kind === "symbol" && findColumn(dataset, name) ? name : [],
  );
  return columns.length > 0 ? recordLines("CONTR", [`DATA=(${[...new Set(columns)].join(",")})`]) : [];
}

export function printMixture({ mixture }: Model, spell: Spell): string[] {
  return mixture ? ["$MIX", `NSPOP = ${mixture.count}`, ...printStatements(mixture.code, spell)] : [];
}
