import { InputError } from "../../src/data/input-error.ts";
import type { Model } from "../../src/model/model.ts";
import { administrationOf } from "../../src/modeling/administration.ts";
import { parseOptions, type Settings } from "../parse-options.ts";
import { startOptions } from "./options.ts";

/** The user's model with what the run's options say about it. */
export function startModel(model: Model, settings: Settings): Model {
  const options = parseOptions("run", startOptions, settings);
  if (options.modeltype !== "basic_pk") {
    throw new InputError(`--modeltype ${options.modeltype} is not supported.`, {
      remedy: "Only basic_pk models can be searched.",
    });
  }
  if (options.administration && options.administration !== administrationOf(model)) {
    throw new InputError(
      `--administration is ${options.administration}, but the model's route is ${administrationOf(model)}.`,
      {
        remedy:
          "Leave the option out. To try other structures than those of that route, give --search-space.",
      },
    );
  }
  const method = options["parameter-uncertainty-method"];
  if (method === "EFIM") {
    throw new InputError("--parameter-uncertainty-method EFIM is not supported.", {
      remedy: "Use SANDWICH, RMAT or SMAT.",
    });
  }
  if (!method) return model;
  return { ...model, covariance: { method, otherOptions: model.covariance?.otherOptions ?? [] } };
}
