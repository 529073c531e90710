import type { InputItem } from "./layout.ts";

/** Says how a header and `$INPUT` disagree, if that looks like a mistake rather than a renaming. */
export function describeShift(header: readonly string[], items: readonly InputItem[]): string | undefined {
  const names = header.map((cell) => cell.replace(/^#/, "").toUpperCase());
  const displaced = items.flatMap(({ name, synonym, drop }, position) => {
    const heading = names[position] ?? "";
    if (name === undefined || heading === name || heading === synonym) return [];
    const label = [name, synonym].find((each) => each !== undefined && names.includes(each));
    return label === undefined ? [] : [{ label, position, heading, drop }];
  });
  const [only, another] = displaced;
  if (!only) return undefined;
  if (another) {
    const labels = displaced.slice(0, 4).map(({ label }) => label);
    return `The header has ${labels.join(", ")} in other places than $INPUT.`;
  }
  // Fitting LNDV as DV, with the file's own DV dropped or called ODV, is common practice.
  const { label, position, heading, drop } = only;
  const inItsPlace = items[names.indexOf(label)];
  if (drop || heading.includes(label) || inItsPlace?.drop || inItsPlace?.name?.includes(label))
    return undefined;
  return `The header has ${label} in column ${names.indexOf(label) + 1}, but $INPUT reads it from column ${position + 1} (${heading || "unnamed"}).`;
}
