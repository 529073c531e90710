import type { CheckReport } from "../../workflows/check-report.ts";
import type { FitRange } from "../../workflows/strategy/forecast.ts";
import { type Fact, factLines, modelFacts, spaced } from "./facts.ts";
import { table } from "./table.ts";
import { printable, styleFor } from "./text.ts";

export function checkSummary(report: CheckReport): string[] {
  const { bold } = styleFor(process.stdout);
  const { start, steps, skipped, notes } = report;
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length === 0 ? [] : [bold(printable(title)), ...lines, ""];
  const initial = Object.entries(start.initialEstimates).map(([name, value]) => `${name}=${value}`);
  const spaces = steps.map(
    ({ tool, options }): Fact => [tool, spaced(String(options["search-space"] ?? ""))],
  );
  return [
    ...section("Data", factLines(dataFacts(report))),
    ...section(
      "Start model",
      factLines([...modelFacts(start.summary), ["Initial estimates", initial.join(", ")]]),
    ),
    ...section("What was inferred", factLines(notes.map((note) => ["-", note]))),
    ...section(
      `Steps of the strategy ${report.strategy}`,
      table(steps, [
        { heading: "Step", cell: ({ tool }) => tool },
        { heading: "Fits", cell: ({ fits }) => range(fits), isNumeric: true },
      ]),
    ),
    ...section("Skipped", factLines(skipped.map(({ tool, reason }) => [tool, reason]))),
    ...section("Search spaces", factLines(spaces)),
    `Expect ${range(report.fits)} fits. Nothing was fitted; amd run takes the same options.`,
  ];
}

function dataFacts({ data, roles, administration, modeltype, variables }: CheckReport): Fact[] {
  const kinds = variables.map(
    ({ name, dvid, observations }) => `${observations} of the ${name} (DVID ${dvid})`,
  );
  const ofKind = (wanted: string): string =>
    roles.covariates.flatMap(({ name, kind }) => (kind === wanted ? name : [])).join(", ");
  return [
    ["File", data.file],
    ["Records", `${data.individuals} individuals, ${data.observations} observations, ${data.doses} doses`],
    ["Model type", modeltype === "basic_pk" ? null : modeltype],
    ["Observations", kinds.length > 1 ? kinds.join(", ") : null],
    ["Route", administration],
    ["Continuous", ofKind("continuous")],
    ["Categorical", ofKind("categorical")],
    ["Body weight", roles.allometricVariable],
    ["Occasion", roles.occasion],
  ];
}

function range({ least, most }: FitRange): string {
  return least === most ? String(least) : `${least} to ${most}`;
}
