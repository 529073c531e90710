import { claimName } from "./free-name.ts";

/** What the compartment is called that NONMEM puts after the declared ones. */
export function outputName(declared: readonly string[]): string {
  return claimName("OUTPUT", new Set(declared));
}

/** Whether a CMT or PCMT means it, among `count` declared compartments. */
export function isOutputNumber(value: number, count: number): boolean {
  return value > count && [count + 1, 100, 1000].includes(value);
}

/** The names that `$PK` can give its fraction and its scale. The first is the one that is printed. */
export function outputSpellings(attribute: "collects" | "scale", count: number): string[] {
  return attribute === "collects" ? ["F0", "FO", `F${count + 1}`] : ["S0", `S${count + 1}`];
}
