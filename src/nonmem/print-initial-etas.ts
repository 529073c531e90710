import { formatNumber } from "../data/fortran-number.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { randomVariables } from "../model/parameters.ts";
import { recordLines } from "./lines.ts";

/** Not `model.phi`, which NONMEM would overwrite with its results. */
export const initialEtasFile = "initial-etas.phi";

/** `$ETAS`, and by name any file that must lie beside the control stream for it. */
export function printInitialEtas(model: Model): { lines: string[]; files: Record<string, string> } {
  const etas = randomVariables(model.omega);
  const given = model.initialEtas?.individuals ?? [];
  const valuesOf = (index: number): string[] => etas.map((eta) => formatNumber(given[index]?.[eta] ?? 0));
  if (given.length === 0 || etas.length === 0) return { lines: [], files: {} };
  if (given.length === 1) return { lines: recordLines("ETAS", valuesOf(0)), files: {} };
  const rows = [
    ["SUBJECT_NO", "ID", ...etas.map((_, at) => `ETA(${at + 1})`)],
    ...eventsOf(model).individuals.map(({ id }, index) => [
      String(index + 1),
      formatNumber(id),
      ...valuesOf(index),
    ]),
  ];
  const lines = rows.map(
    (cells) =>
      ` ${cells
        .map((cell) => cell.padEnd(12))
        .join(" ")
        .trimEnd()}`,
  );
  return {
    lines: recordLines("ETAS", [`FILE=${initialEtasFile}`]),
    files: { [initialEtasFile]: ["TABLE NO.     1: Starting values", ...lines, ""].join("\n") },
  };
}
