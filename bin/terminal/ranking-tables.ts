import type { ModelSummary } from "../../contexts/model-store.ts";
import type { RankedStep } from "../../contexts/ranked-models.ts";
import type { StoredRank, StoredRanking } from "../../contexts/step-store.ts";
import { table } from "./table.ts";
import { printable, styleFor } from "./text.ts";

/** A table for each round of a step, and one for the models that no round has ranked. A star marks the selection. */
export function rankingTables({ label, selected, models, rankings }: RankedStep): string[] {
  const { bold } = styleFor(process.stdout);
  const ranked = new Set(rankings.flatMap((ranking) => ranking.models.map((model) => model.name)));
  const others = models
    .filter(({ name, auxiliary }) => !auxiliary && !ranked.has(name))
    .map((model) => unranked(model, label));
  const title = rankings.length === 0 ? "" : "Not ranked";
  const rounds = others.length === 0 ? rankings : [...rankings, { title, criterion: "", models: others }];

  const byName = new Map(models.map((model) => [model.name, model]));
  const roundTable = ({ criterion, models: ranks }: StoredRanking): string[] =>
    table(
      ranks.map((rank) => ({ ...byName.get(rank.name), ...rank })),
      [
        { heading: "Rank", cell: ({ rank }) => String(rank ?? ""), isNumeric: true },
        { heading: "Model", cell: ({ name }) => name },
        { heading: "OFV", cell: ({ ofv }) => ofv?.toFixed(2) ?? "", isNumeric: true },
        { heading: "Params", cell: ({ parameters }) => String(parameters ?? ""), isNumeric: true },
        {
          heading: criterion,
          cell: ({ value }) => (criterion === "OFV" ? "" : (value?.toFixed(2) ?? "")),
          isNumeric: true,
        },
        { heading: "Description", cell: ({ description }) => description ?? "" },
        { heading: "Why", cell: ({ reason }) => reason.replaceAll("\n", " ") },
      ],
      ({ name }) => name === selected,
    );
  return rounds.flatMap((round) => [
    "",
    bold(printable(round.title ? `${label}: ${round.title}` : label)),
    ...roundTable(round),
  ]);
}

function unranked({ name, status, reason }: ModelSummary, label: string): StoredRank {
  const why =
    label === "structsearch" && name === "input" ? "the drug alone, so it cannot be compared" : reason;
  return { name, value: null, rank: null, reason: status === "pending" ? "not fitted yet" : (why ?? "") };
}
