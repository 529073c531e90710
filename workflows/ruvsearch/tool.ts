import { findColumn } from "../../src/data/dataset.ts";
import { InputError } from "../../src/data/input-error.ts";
import type { Model } from "../../src/model/model.ts";
import { checkResidualError } from "../../src/modeling/censoring.ts";
import { errorModelKind } from "../../src/modeling/error-model.ts";
import { predictionOf } from "../../src/modeling/prediction.ts";
import { onObservations } from "../../src/modeling/typical-data.ts";
import { parseStrictness } from "../../src/search/strictness.ts";
import { checkEstimates } from "../rounds/ranking-options.ts";
import { defineTool } from "../tool.ts";
import { ruvsearchMachine } from "./machine.ts";
import { confirmed, ruvsearchOptions } from "./options.ts";

export const ruvsearch = defineTool({
  name: "ruvsearch",
  options: ruvsearchOptions,
  machine: ruvsearchMachine,
  check(options, { model, warn }) {
    parseStrictness(options.strictness);
    checkEstimates(model, "ruvsearch");
    checkResidualError(model);
    checkDependentVariable(model, options.dv);
    const step = model.estimation.at(-1);
    if (!step?.interaction && !options.skip.includes("IIV_on_RUV")) {
      warn("Without INTERACTION, an eta on the residual error has no effect, so ruvsearch does not try one.");
    }
  },
  forecast({ groups, skip, "max-iter": limit, confirm }, { model, isInput }) {
    const reshapes = !skip.includes("power") && !skip.includes("combined");
    // The screening models of each kind, the fewest first: the worst case accepts the kinds in this order.
    const kinds = [
      skip.includes("IIV_on_RUV") ? 0 : 1,
      reshapes ? 2 : 0,
      skip.includes("time_varying") ? 0 : groups - 1,
    ]
      .filter((models) => models > 0)
      .sort((a, b) => a - b);
    // An iteration also fits the screening base, and the real model once or for each extension.
    const iterations = kinds.slice(0, limit).flatMap((_, accepted) => {
      const open = kinds.slice(accepted);
      return [1, ...open, ...(confirmed({ confirm }, model) === "every" ? open : [1])];
    });
    const isProportional = isInput && errorModelKind(model) === "proportional";
    return { least: 0, most: iterations.reduce((sum, fits) => sum + fits, isProportional ? 0 : 1) };
  },
});

function checkDependentVariable(model: Model, dv: number | undefined): void {
  const present = [...new Set(onObservations(model, findColumn(model.dataset, "DVID")))];
  if (!predictionOf(model).single || (dv !== undefined && present.length > 1)) {
    throw new InputError("ruvsearch does not support models with several dependent variables.", {
      remedy: "Leave this step out, or search a model of one variable alone.",
    });
  }
  const [only = 1] = present;
  if (dv !== undefined && dv !== only) {
    throw new InputError(`dv is ${dv}, but the model's only dependent variable is ${only}.`, {
      remedy: "Leave the option out.",
    });
  }
}
