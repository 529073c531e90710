import type { Context } from "./context.ts";
import type { ModelSummary } from "./model-store.ts";
import type { StoredRank, StoredRanking } from "./step-store.ts";

export interface RankedStep {
  readonly label: string;
  /** Undefined while the step has not finished. */
  readonly selected: string | undefined;
  /** In the order of creation, auxiliary ones included. */
  readonly models: readonly ModelSummary[];
  readonly rankings: readonly StoredRanking[];
}

/** A row of `amd models --json`. */
export interface ModelRow {
  readonly tool: string;
  readonly name: string;
  readonly parent: string | null;
  readonly description: string;
  readonly status: ModelSummary["status"];
  readonly ofv: number | null;
  readonly nParams: number | null;
  readonly minimizationSuccessful: boolean;
  readonly criterion: number | null;
  readonly criterionName: string | null;
  readonly rank: number | null;
  readonly selected: boolean;
  readonly reason: string | null;
}

export function rankedSteps(context: Context): RankedStep[] {
  return context.transaction(() => {
    const models = context.models.list();
    const finished = context.steps.finished();
    const labels = new Set(models.filter((model) => !model.auxiliary).map((model) => model.step));
    return [...labels].map((label) => ({
      label,
      selected: finished.find((step) => step.label === label)?.selected,
      models: models.filter((model) => model.step === label),
      rankings: context.steps.rankings(label),
    }));
  });
}

/**
 * One row for each model, best first, with the value and reason from its last round. A step of several
 * rounds is ranked as a whole: its selected model, then by value those that their last round ranked.
 */
export function modelRows({ label, selected, models, rankings }: RankedStep): ModelRow[] {
  const lastRound = new Map<string, StoredRank & { readonly criterion: string }>();
  for (const { criterion, models } of rankings) {
    for (const model of models) lastRound.set(model.name, { ...model, criterion });
  }
  const rows = models
    .filter((model) => !model.auxiliary)
    .map((model): ModelRow => {
      const round = lastRound.get(model.name);
      return {
        tool: label,
        name: model.name,
        parent: model.parent,
        description: model.description,
        status: model.status,
        ofv: model.ofv,
        nParams: model.parameters,
        minimizationSuccessful: model.termination === "converged",
        criterion: round?.value ?? null,
        criterionName: round?.criterion ?? null,
        rank: model.name === selected ? 1 : (round?.rank ?? null),
        selected: model.name === selected,
        reason: round?.reason ?? model.reason,
      };
    });
  const last = Number.MAX_VALUE;
  return (rankings.length > 1 ? rows.map((row) => ({ ...row, rank: overallRank(row, rows) })) : rows).sort(
    (a, b) =>
      Number(b.selected) - Number(a.selected) ||
      (a.rank ?? last) - (b.rank ?? last) ||
      (a.criterion ?? last) - (b.criterion ?? last),
  );
}

function overallRank(row: ModelRow, rows: readonly ModelRow[]): number | null {
  if (row.selected || row.rank === null) return row.rank;
  const isAhead = (other: ModelRow): boolean =>
    other.selected || (other.rank !== null && (other.criterion ?? Infinity) < (row.criterion ?? Infinity));
  return 1 + rows.filter(isAhead).length;
}
