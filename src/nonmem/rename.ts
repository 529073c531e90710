import { createDataset } from "../data/dataset.ts";
import type { RowFilter } from "../data/layout.ts";
import { symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { assignments } from "../model/statement.ts";
import {
  type Rewrite,
  rewriteStatements,
  rewriteSystem,
  statementReferences,
  systemReferences,
} from "../model/traverse.ts";

export type Renames = ReadonlyMap<string, string>;

const listsItems = /^(?:EXCLUDE_)?BY /;

export function variableNames({ pk, error }: Model): Set<string> {
  return new Set(assignments([...pk, ...error]).map((assignment) => assignment.target));
}

export function columnNames({ dataset }: Model): Set<string> {
  return new Set(dataset.columns.flatMap(({ name, synonym }) => (synonym ? [name, synonym] : [name])));
}

/** Every name that a new variable or column must avoid. */
export function takenNames(model: Model): Set<string> {
  const labels = model.layout.items.flatMap(({ name, synonym }) => [name ?? [], synonym ?? []].flat());
  return new Set([...variableNames(model), ...columnNames(model), ...labels]);
}

/** The variables and columns that code, the system, filters or tables read. */
export function namesRead({ pk, error, system, tables, layout }: Model): Set<string> {
  const references = [
    ...statementReferences([...pk, ...error]),
    ...(system ? systemReferences(system) : []),
    ...tables.flatMap((table) => table.items),
  ];
  const options = tables.flatMap((table) => table.options).filter((option) => listsItems.test(option));
  return new Set([
    ...references.flatMap((reference) => (reference.kind === "symbol" ? reference.name : [])),
    ...[...layout.ignore, ...layout.accept].map((filter) => filter.column),
    ...options.flatMap((option) => option.split(" ").slice(1)),
  ]);
}

/** Renames variables and columns everywhere and all at once, so that two names can change places. */
export function renameAll(model: Model, renames: Renames): Model {
  if (renames.size === 0) return model;
  const rename = (name: string): string => renames.get(name) ?? name;
  const rewrite: Rewrite = (node) => (node.kind === "symbol" ? symbol(rename(node.name)) : node);
  const renameWords = (text: string): string =>
    text.replace(/[A-Z]\w*/gi, (word) => renames.get(word.toUpperCase()) ?? word);
  const relabel = <T extends { readonly name?: string; readonly synonym?: string }>(labelled: T): T => {
    const { name, synonym, ...rest } = labelled;
    if (name === undefined) return labelled;
    const keepsSynonym = synonym !== undefined && rename(synonym) !== rename(name);
    return { ...rest, name: rename(name), ...(keepsSynonym && { synonym: rename(synonym) }) } as T;
  };
  const refilter = (filter: RowFilter): RowFilter => ({ ...filter, column: rename(filter.column) });
  const { layout, dataset } = model;
  const columnsChange = [...columnNames(model)].some((name) => renames.has(name));
  return {
    ...model,
    pk: rewriteStatements(model.pk, rewrite, rename),
    error: rewriteStatements(model.error, rewrite, rename),
    system: model.system && rewriteSystem(model.system, rewrite),
    tables: model.tables.map((table) => ({
      ...table,
      items: table.items.map((item) => (item.kind === "symbol" ? symbol(rename(item.name)) : item)),
      options: table.options.map((option) => (listsItems.test(option) ? renameWords(option) : option)),
    })),
    passiveRecords: model.passiveRecords.map((record) =>
      record.name === "SCATTERPLOT" ? { ...record, text: renameWords(record.text) } : record,
    ),
    layout: {
      ...layout,
      items: layout.items.map(relabel),
      ignore: layout.ignore.map(refilter),
      accept: layout.accept.map(refilter),
    },
    dataset: columnsChange ? createDataset(dataset.columns.map(relabel), dataset.source) : dataset,
  };
}
