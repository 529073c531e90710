/** Reads a number as NM-TRAN does: `1D3` is 1000, `2-1` is 0.2 and a lone sign is 0. */
export function parseNumber(text: string): number | undefined {
  if (text === "+" || text === "-") return 0;
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ED]([+-]?\d+)|([+-]\d+))?$/i.exec(text);
  if (!match) return undefined;
  const exponent = match[2] ?? match[3];
  const value = Number(exponent === undefined ? text : `${match[1]}e${exponent}`);
  // Adding zero turns -0 into 0, which would otherwise hash differently.
  return Number.isFinite(value) ? value + 0 : undefined;
}

/** The fewest digits that read back exactly, within the 24 characters that NM-TRAN allows. */
export function formatNumber(value: number): string {
  if (!Number.isFinite(value)) throw new RangeError(`${value} cannot be written as a number.`);
  const plain = String(value);
  const scientific = value.toExponential();
  const saving = plain.length - scientific.length;
  return (saving > 2 || plain.length > 24 ? scientific : plain).replace(/e\+?/, "E");
}
