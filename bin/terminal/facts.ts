import type { ModelWords } from "../../workflows/describe-model.ts";
import { printable, styleFor, wrap } from "./text.ts";

export type Fact = readonly [label: string, text: string | null];

/** Labelled lines for standard output, wrapped under their text. A fact without text is left out. */
export function factLines(facts: readonly Fact[]): string[] {
  const { dim } = styleFor(process.stdout);
  const shown = facts.filter(([, text]) => text);
  const margin = Math.max(0, ...shown.map(([label]) => (label ? label.length + 2 : 0)));
  const width = Math.max(30, (process.stdout.columns || 100) - margin - 2);
  return shown.flatMap(([label, text]) =>
    wrap(printable(text ?? ""), width).map(
      (line, position) => `  ${dim((position === 0 ? label : "").padEnd(margin))}${line}`,
    ),
  );
}

export function modelFacts(words: ModelWords): Fact[] {
  const { structure, effect, metabolite, target, variability, residualError, covariates } = words;
  return [
    ["Structure", structure],
    ["Effect", effect ?? null],
    ["Metabolite", metabolite ?? null],
    ["Target", target ?? null],
    ["Variability", variability],
    ["Residual error", residualError],
    ["Covariates", covariates],
  ];
}

/** With room to wrap between its statements. */
export function spaced(mfl: string): string {
  return mfl.replace(/; */g, "; ");
}
