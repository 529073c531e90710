/** The longest name that NM-TRAN takes for a variable or a column. */
export const longestName = 20;

/** The wanted name, or else the first of `NAME_2`, `NAME_3`, ... that is not taken. Marks it as taken. */
export function claimName(wanted: string, taken: Set<string>): string {
  let name = wanted.slice(0, longestName);
  for (let count = 2; taken.has(name); count++) {
    name = `${wanted.slice(0, longestName - `_${count}`.length)}_${count}`;
  }
  taken.add(name);
  return name;
}
