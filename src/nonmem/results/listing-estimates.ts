import type { Fit, Uncertainty } from "../../model/fit-result.ts";
import type { Model } from "../../model/model.ts";
import { triangleIndex } from "../../model/parameters.ts";
import { scientific } from "./number-format.ts";
import { type ParameterColumn, parameterColumns } from "./parameter-columns.ts";
import { foldedLines } from "./raw-output.ts";
import { stepTitle } from "./step-titles.ts";

/** Undefined where the listing has dots: for what is not estimated. */
type Value = number | undefined;

const rule = ` ${"*".repeat(120)}`;
const margin = " ".repeat(7);
const perLine = 12;

/** The listing's starred pages: the objective, the estimates and their uncertainty, to three digits. */
export function estimatePages(model: Model, fit: Fit): string[] {
  const title = stepTitle(model, fit);
  const method = bannerLine(title.method.toUpperCase());
  const banner = (line: string): string[] => [
    "1",
    rule,
    bannerLine(""),
    method,
    line,
    bannerLine(""),
    rule,
    "",
  ];
  const columns = parameterColumns(model);
  const { uncertainty } = fit;
  const pages = [
    ...banner(` #OBJT:${bannerLine(title.goal).slice(7)}`),
    ` #OBJV:${"*".repeat(44)}${` ${fit.ofv.toFixed(3)}`.padStart(13)}       ${"*".repeat(50)}`,
    ...banner(bannerLine("FINAL PARAMETER ESTIMATE")),
    ...parameterLines(columns, ({ name = "" }) => fit.estimates[name] ?? 0),
  ];
  if (!uncertainty) return pages;
  const { standardErrors, eigenvalues } = uncertainty;
  const ordinals = eigenvalues.map((_, index) =>
    String(index + 1)
      .padStart(7)
      .padEnd(10),
  );
  return [
    ...pages,
    ...banner(bannerLine("STANDARD ERROR OF ESTIMATE")),
    ...parameterLines(columns, ({ name = "", isEstimated }) =>
      isEstimated ? standardErrors[name] : undefined,
    ),
    ...banner(bannerLine("COVARIANCE MATRIX OF ESTIMATE")),
    ...covarianceMatrix(columns, uncertainty),
    ...banner(bannerLine("EIGENVALUES OF COR MATRIX OF ESTIMATE")),
    ...foldedLines(margin, ordinals, perLine),
    "",
    ...valueLines(margin, eigenvalues),
    "",
  ];
}

function bannerLine(text: string): string {
  const stars = "*".repeat(20);
  return ` ${stars}${text.padStart(40 + Math.ceil(text.length / 2)).padEnd(80)}${stars}`;
}

function valueLines(opening: string, values: readonly Value[]): string[] {
  const fields = values.map((value) =>
    ` ${value === undefined ? "........." : scientific(value, 2)}`.padStart(10),
  );
  return foldedLines(opening, fields, perLine);
}

function labelLines(labels: readonly string[]): string[] {
  const fields = labels.map((label) => `  ${label}`.padEnd(10));
  return [...foldedLines(margin, fields, perLine), ""];
}

function triangleLines(labels: readonly string[], at: (row: number, column: number) => Value): string[] {
  const rows = labels.flatMap((label, row) => {
    const values = labels.slice(0, row + 1).map((_, column) => at(row, column));
    return [` ${label}`, ...valueLines("+".padEnd(margin.length), values), ""];
  });
  return [...labelLines(labels), ...rows];
}

function ofKind(columns: readonly ParameterColumn[], word: string): ParameterColumn[] {
  return columns.filter(({ label }) => label.startsWith(word));
}

/** `TH 1`, `OM12` or `SG11`, with the lower index first; `OM0112` in a matrix with ten rows or more. */
function shortLabel({ label }: ParameterColumn, digits = 1): string {
  const [row = "", column] = label.match(/\d+/g) ?? [];
  if (column === undefined) return `TH${row.padStart(2)}`;
  return `${label.startsWith("OMEGA") ? "OM" : "SG"}${column.padStart(digits, "0")}${row.padStart(digits, "0")}`;
}

function parameterLines(
  columns: readonly ParameterColumn[],
  read: (column: ParameterColumn) => Value,
): string[] {
  const matrix = (word: string, prefix: string, heading: string): string[] => {
    const elements = ofKind(columns, word);
    const size = Math.floor(Math.sqrt(2 * elements.length));
    const labels = Array.from({ length: size }, (_, index) => `${prefix}${index + 1}`);
    const values = elements.map(read);
    const triangle = triangleLines(labels, (row, column) => values[triangleIndex(row, column)]);
    return size === 0 ? [] : ["", heading, "", "", ...triangle];
  };
  const thetas = ofKind(columns, "THETA");
  return [
    " THETA - VECTOR OF FIXED EFFECTS PARAMETERS   *********",
    "",
    "",
    ...labelLines(thetas.map((column) => shortLabel(column))),
    ...valueLines(margin, thetas.map(read)),
    "",
    ...matrix("OMEGA", "ETA", " OMEGA - COV MATRIX FOR RANDOM EFFECTS - ETAS  ********"),
    ...matrix("SIGMA", "EPS", " SIGMA - COV MATRIX FOR RANDOM EFFECTS - EPSILONS  ****"),
  ];
}

/** Unlike in the .cov file, omegas come before sigmas, and each matrix goes by the columns of its lower triangle. */
function covarianceMatrix(columns: readonly ParameterColumn[], { names, covariance }: Uncertainty): string[] {
  const digits = columns.some(({ label }) => /\(\d\d/.test(label)) ? 2 : 1;
  const byLabel = (a: ParameterColumn, b: ParameterColumn): number =>
    shortLabel(a, 3) < shortLabel(b, 3) ? -1 : 1;
  const ordered = [
    ...ofKind(columns, "THETA"),
    ...ofKind(columns, "OMEGA").sort(byLabel),
    ...ofKind(columns, "SIGMA").sort(byLabel),
  ];
  const places = ordered.map(({ name = "", isEstimated }) => (isEstimated ? names.indexOf(name) : -1));
  return triangleLines(
    ordered.map((column) => shortLabel(column, digits)),
    (row, column) => covariance[places[row] ?? -1]?.[places[column] ?? -1],
  );
}
