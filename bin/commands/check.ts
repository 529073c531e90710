import type { Command } from "commander";
import { checkReport } from "../../workflows/check-report.ts";
import { addRunFlags, type RunFlags } from "../run-flags.ts";
import { checkSummary } from "../terminal/check-summary.ts";
import { printJson, printLines, printWarning } from "../terminal/text.ts";

/** Takes every flag of run, so that a command can be checked by changing one word. */
export function define(command: Command): void {
  const prepare = addRunFlags(command);
  command.action(async (flags: RunFlags) => {
    const report = checkReport(await prepare(flags));
    if (flags.json) printJson(report);
    else printLines(checkSummary(report));
    for (const warning of report.warnings) printWarning(warning);
  });
}
