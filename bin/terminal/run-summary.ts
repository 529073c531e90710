import { join } from "node:path";
import { outputFiles } from "../../contexts/create-context.ts";
import type { RunOutcome } from "../../workflows/execute-run.ts";
import type { StepResult } from "../../workflows/results.ts";
import { factLines, modelFacts, spaced } from "./facts.ts";
import { boundaryLines, estimatesTable, terminations } from "./fit-summary.ts";
import { methodTables } from "./method-tables.ts";
import { duration } from "./progress.ts";
import { signed, table } from "./table.ts";
import { printable, shellWord, styleFor } from "./text.ts";

export function runSummary({ results, final, fits }: RunOutcome, folder: string, seconds: number): string[] {
  const { bold, dim } = styleFor(process.stdout);
  const { ofv, bic, nParams, features, summary, termination, conditionNumber, etaShrinkage } = results.final;
  const shrinkages = Object.entries(etaShrinkage).flatMap(([eta, percent]) =>
    percent === null ? [] : `${eta} ${Math.round(percent) || 0}%`,
  );
  const counts = [
    `${fits.run} fits`,
    fits.failed && `${fits.failed} failed`,
    fits.reused && `${fits.reused} reused`,
  ];
  const context = printable(shellWord(folder));
  return [
    "",
    bold("Steps"),
    ...stepsTable(results.steps),
    ...results.steps.flatMap(methodTables),
    "",
    bold("Final model"),
    `  OFV ${ofv.toFixed(2)}, BIC ${bic.toFixed(2)}, ${nParams} parameters, ${terminations[termination]}`,
    ...factLines([
      ...modelFacts(summary),
      ["In MFL", spaced(features)],
      ["Condition number", conditionNumber === null ? null : String(Number(conditionNumber.toPrecision(3)))],
      ["Eta shrinkage", shrinkages.join(", ")],
    ]),
    "",
    ...estimatesTable(final.model, final.result),
    ...boundaryLines(final.model, final.result),
    "",
    `${counts.filter(Boolean).join(", ")} in ${duration(seconds)}. The final model is ${bold(printable(join(folder, outputFiles.model)))}`,
    dim(`For the reasons: amd log ${context}`),
    dim(`For every candidate: amd models ${context}`),
    ...(final.model.covariance || results.strategy === null
      ? []
      : [dim("For standard errors: run with --parameter-uncertainty-method SANDWICH")]),
  ];
}

function stepsTable(steps: readonly StepResult[]): string[] {
  const describe = ({ changed, description, model }: StepResult, position: number): string =>
    changed ? description || (position === 0 ? model : "(same form, refitted)") : "(no change)";
  return table(steps, [
    { heading: "Step", cell: ({ tool }) => tool },
    { heading: "OFV", cell: ({ ofv }) => ofv.toFixed(2), isNumeric: true },
    {
      heading: "Change",
      cell: ({ ofvChange }, position) =>
        ofvChange === null && position > 0 ? "new data" : signed(ofvChange ?? 0, 2),
      isNumeric: true,
    },
    { heading: "Params", cell: ({ nParams }) => String(nParams), isNumeric: true },
    { heading: "Selected", cell: describe },
  ]);
}
