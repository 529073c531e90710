import { isNotAvailable, isNull } from "./cells.ts";
import { bodyWeightNames } from "./column-names.ts";
import type { ColumnProfile } from "./column-profile.ts";
import { type Column, type Dataset, setColumn } from "./dataset.ts";
import { type DescribedData, missingValueOf } from "./load-dataset.ts";
import { readSheet } from "./rows.ts";

/** Gives a reader of columns that turns each missing value into NaN. */
export function gapReader({ dataset, layout, datainfo }: DescribedData): (column: Column) => Float64Array {
  const { source } = dataset;
  // Under a control stream, an empty cell has become a zero. Only the file tells the two apart.
  const rows = source ? readSheet(source, layout).rows : [];
  const marks = datainfo ? [missingValueOf(datainfo)] : [-99, -999, -9999];
  return ({ name, values }) => {
    const position = layout.items.findIndex((item) => item.name === name && !item.drop);
    const isWeight = bodyWeightNames.some((names) => names.test(name));
    return values.map((value, record) => {
      const cell = position < 0 ? undefined : rows[(source?.lines[record] ?? 0) - 1]?.cells[position];
      const isEmpty = cell !== undefined && (isNull(cell) || isNotAvailable(cell));
      return isEmpty || marks.includes(value) || (isWeight && value <= 0) ? Number.NaN : value;
    });
  };
}

/** Writes the filled columns into the dataset, with `missingValue` for the subjects who have no value at all. */
export function fillGaps(
  given: Dataset,
  columns: readonly ColumnProfile[],
  { missingValue, untouched }: { readonly missingValue: number; readonly untouched: readonly string[] },
): { dataset: Dataset; notes: string[] } {
  let dataset = given;
  const notes: string[] = [];
  for (const { name, given: cells, values, baseline, subjectsWithout } of columns) {
    const gaps = cells.filter(Number.isNaN).length;
    if (gaps === 0) continue;
    if (untouched.includes(name)) {
      notes.push(
        `${name} is missing on ${gaps} of the records, but the model reads it, so it is left as it is. Only ${missingValue} counts as missing in it.`,
      );
      continue;
    }
    const filled = gaps - values.filter(Number.isNaN).length;
    if (filled > 0) {
      notes.push(
        `${name} is missing on ${filled} of the records of subjects who have it elsewhere. These take the value before, or else the first.`,
      );
    }
    if (subjectsWithout > 0) {
      notes.push(
        `${name} is missing for ${subjectsWithout} of ${baseline.length} subjects. It is ${missingValue} there, and has no effect on them.`,
      );
    }
    dataset = setColumn(
      dataset,
      name,
      values.map((value) => (Number.isNaN(value) ? missingValue : value)),
    );
  }
  return { dataset, notes };
}
