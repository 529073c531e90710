/** Writes a number into a field, right-aligned. One that is too wide widens its field: Fortran's stars would lose it. */
export interface NumberFormat {
  readonly width: number;
  write(value: number): string;
}

/** As `1.23457E+02`. A third digit of the exponent keeps its E, which Fortran drops and R needs. */
export function scientific(value: number, decimals: number, exponentDigits = 2): string {
  if (!Number.isFinite(value)) return "NaN";
  const [mantissa, exponent = ""] = value.toExponential(decimals).split("e");
  return `${mantissa}E${exponent.charAt(0)}${exponent.slice(1).padStart(exponentDigits, "0")}`;
}

/** Reads one of Fortran's edit descriptors: `1PE11.4`, `ES12.5`, `F10.3`, `1PG13.6`, `I8`. */
export function readNumberFormat(descriptor: string): NumberFormat | undefined {
  const match = /^(1P,?)?(ES|[EFGI])(\d{1,2})?(?:\.(\d{1,2}))?(?:E(\d))?$/.exec(descriptor.toUpperCase());
  const [, scale, letter, size = "11", places, exponent = "2"] = match ?? [];
  if (!letter || (letter !== "I" && places === undefined) || (scale && letter === "F")) return undefined;
  const [width, decimals] = [Number(size), Number(places ?? 0)];
  const digits = Math.max(1, decimals);
  const exponential = (value: number): string =>
    scientific(value, scale || letter === "ES" ? decimals : digits - 1, Number(exponent));
  const text = (value: number): string => {
    if (!(Math.abs(value) < 1e21)) return exponential(value);
    if (letter === "I") return value.toFixed(0);
    if (letter === "F") return value.toFixed(decimals);
    const isPlain = value === 0 || (Math.abs(value) >= 0.1 && Math.abs(value) < 10 ** digits - 0.5);
    return letter === "G" && isPlain ? `${value.toPrecision(digits)}    ` : exponential(value);
  };
  return { width, write: (value) => text(value).padStart(width) };
}
