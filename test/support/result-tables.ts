/** One table of a NONMEM output file. A cell that is no number, such as a row's name, is NaN. */
export interface ResultTable {
  readonly title: string;
  readonly labels: readonly string[];
  readonly rows: readonly (readonly number[])[];
  column(label: string): number[];
}

export function readTables(text: string): ResultTable[] {
  return text.split(/^(?=TABLE NO)/m).map((part) => {
    const [title = "", header = "", ...lines] = part.trimEnd().split(/\r?\n/);
    const cells = (line: string): string[] => line.trim().split(/\s*,(?!\d+\))\s*|\s+/);
    const labels = cells(header);
    const rows = lines.filter((line) => line !== header).map((line) => cells(line).map(Number));
    return { title, labels, rows, column: (label) => rows.map((row) => row[labels.indexOf(label)]!) };
  });
}
