import type { Context } from "../contexts/context.ts";
import { InputError } from "../src/data/input-error.ts";
import { nearest } from "../src/data/suggest.ts";
import type { FitResult } from "../src/model/fit-result.ts";
import type { Model } from "../src/model/model.ts";
import { finalLabel } from "./labels.ts";
import { finalFit, selectedModel } from "./results.ts";

export interface FoundModel {
  readonly model: Model;
  /** Null while its fit has not ended. */
  readonly result: FitResult | null;
}

/** Takes `final`, a model's name, `step/name`, or a step's label for its selection, in any letter case. */
export function findModel(context: Context, given: string): FoundModel {
  const word = given.trim().toLowerCase();
  const file = context.folder;
  if (word === finalLabel) {
    const final = finalFit(context);
    if (final) return final;
    throw new InputError("The run has not finished, so it has no final model.", {
      file,
      remedy: "Finish it with amd resume, or give --name one of the models that amd models lists.",
    });
  }

  const models = context.models.list().filter((model) => !model.auxiliary);
  const matches = models.filter(({ step, name }) =>
    [name, `${step}/${name}`].some((known) => known.toLowerCase() === word),
  );
  if (matches.length > 1) {
    const remedy = `Give --name one of ${matches.map(({ step, name }) => `${step}/${name}`).join(", ")}.`;
    throw new InputError(`Several steps have a model named ${given}.`, { file, remedy });
  }
  const stored = matches[0] && context.models.get(matches[0].step, matches[0].name);
  if (stored?.unbuilt !== undefined) {
    throw new InputError(
      `${stored.model.name} could not be built, so there is no such model. ${stored.unbuilt}`,
      { file },
    );
  }
  if (stored) return stored;

  const labels = context.steps.finished().map((step) => step.label);
  if (labels.includes(word)) return selectedModel(context, word);
  const guess = nearest(word, [finalLabel, ...labels, ...models.map((model) => model.name)]);
  throw new InputError(`There is no model named "${given}".`, {
    file,
    remedy: `${guess ? `Did you mean ${guess}? ` : ""}amd models lists them all.`,
  });
}
