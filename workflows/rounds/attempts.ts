import { fromPromise } from "xstate";
import { InputError } from "../../src/data/input-error.ts";
import type { FitSettings, Restart } from "../../src/engine/settings.ts";
import type { Model } from "../../src/model/model.ts";
import { inheritEstimates } from "../../src/modeling/inherit.ts";
import type { Candidate, FittedModel, StepServices } from "../tool.ts";

/** A candidate before it is built. */
export interface Attempt {
  readonly name: string;
  readonly description: string;
  readonly parent: FittedModel;
  /** Gets the parent with the estimates that a child starts from. May throw. */
  build(start: Model): Model;
  restarts?(child: Model): readonly Restart[];
  readonly settings?: Omit<FitSettings, "restarts">;
}

/** An attempt that has yet to get its number. */
export type Proposal = Omit<Attempt, "name">;

/** Names a round `<tool>_run1` and so on, after the candidates that have a number already. */
export function numberRound(tool: string, round: readonly Proposal[], numbered: number): Attempt[] {
  return round.map((proposal, index) => ({ ...proposal, name: `${tool}_run${numbered + index + 1}` }));
}

/** One that could not be built has a failed result, and its parent's model under its own name. */
export interface Tried extends FittedModel {
  readonly unbuilt?: true;
}

/** Builds and fits a round of candidates, and answers in the order asked. */
export const fitAttempts = fromPromise<
  Tried[],
  { readonly services: StepServices; readonly attempts: readonly Attempt[] }
>(async ({ input: { services, attempts } }) => {
  const prepared = attempts.map((attempt) => prepare(attempt, services));
  const fitted = await services.fit(prepared.filter((each): each is Candidate => !("result" in each)));
  const byName = new Map(fitted.map((each) => [each.model.name, each]));
  return prepared.flatMap((each) => ("result" in each ? each : (byName.get(each.model.name) ?? [])));
});

function prepare(attempt: Attempt, services: StepServices): Candidate | Tried {
  const { name, description, parent } = attempt;
  try {
    const model = { ...attempt.build(inheritEstimates(parent.model, parent.result)), name, description };
    const restarts = attempt.restarts?.(model) ?? [];
    const settings = restarts.length > 0 ? { ...attempt.settings, restarts } : attempt.settings;
    return { model, parent: parent.model.name, ...(settings && { settings }) };
  } catch (error) {
    const reason = error instanceof InputError ? error.problem : String(error);
    const model = { ...parent.model, name, description };
    services.leaveOut({ model, parent: parent.model.name }, reason);
    services.log("warning", `${title(model)} could not be built, and is left out. ${reason}`);
    return { model, result: { status: "failed", reason, seconds: 0 }, unbuilt: true };
  }
}

/** The outcome of a round with a single attempt. */
export function only([tried]: readonly Tried[]): Tried {
  if (!tried) throw new RangeError("The round was empty.");
  return tried;
}

/** How the log names a model. */
export function title({ name, description }: Pick<Model, "name" | "description">): string {
  if (name === "input") return "the input model";
  return description && description !== name ? `${name} (${description})` : name;
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

export function outcome({ result }: FittedModel): string {
  return result.status === "fitted" ? `OFV ${result.ofv.toFixed(2)}` : "no fit";
}
