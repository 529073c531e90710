import { createHash } from "node:crypto";

export interface Column {
  /** Upper case. A column that has a reserved label (DV, AMT, ...) goes by that label. */
  readonly name: string;
  /** The user's other name for it, as CONC in `CONC=DV`. Code may use either. */
  readonly synonym?: string;
  readonly values: Float64Array;
}

/** The file behind a dataset, kept so that an export has the dropped columns and filtered rows too. */
export interface DataSource {
  /** The path as messages show it. */
  readonly file: string;
  readonly text: string;
  /** The line of `text` that each record came from, counted from 1. */
  readonly lines: Int32Array;
}

/** The records that a model is fitted to: filtered, numeric and in file order. Never modified. */
export interface Dataset {
  /** Covers names and values, and nothing of the source. */
  readonly hash: string;
  readonly length: number;
  readonly columns: readonly Column[];
  readonly source?: DataSource;
}

export function createDataset(columns: readonly Column[], source?: DataSource): Dataset {
  const hash = createHash("sha256");
  for (const { name, synonym, values } of columns) {
    hash.update(JSON.stringify([name, synonym ?? null, values.length]));
    hash.update(values);
  }
  const length = columns[0]?.values.length ?? 0;
  return { hash: hash.digest("hex"), length, columns, ...(source && { source }) };
}

export function findColumn(dataset: Dataset, name: string): Float64Array | undefined {
  return dataset.columns.find((column) => column.name === name || column.synonym === name)?.values;
}

/** Adds a derived column, such as time after dose. An export writes it after the file's own columns. */
export function withColumn(dataset: Dataset, column: Column): Dataset {
  return createDataset([...dataset.columns, column], dataset.source);
}

/** Gives a column new values, or adds it. */
export function setColumn(dataset: Dataset, name: string, values: Float64Array): Dataset {
  const old = findColumn(dataset, name);
  if (!old) return withColumn(dataset, { name, values });
  const columns = dataset.columns.map((column) => (column.values === old ? { ...column, values } : column));
  return createDataset(columns, dataset.source);
}

/** Names a record for a message. */
export function describeRecord(dataset: Dataset, record: number): string {
  const { source } = dataset;
  return source ? `${source.file}, line ${source.lines[record]}` : `record ${record + 1}`;
}
