import { structureInMfl } from "../../src/mfl/model-features.ts";
import { absorptionObstacle } from "../../src/modeling/absorption.ts";
import { applyAllometry, applyFeatures } from "../../src/search/structural-candidates.ts";
import { baseChanges } from "../../src/search/structures.ts";
import { checkEstimates, checkExpectations } from "../rounds/ranking-options.ts";
import { defineTool } from "../tool.ts";
import { forecast } from "./forecast.ts";
import { modelsearchMachine } from "./machine.ts";
import { allometryIn, modelsearchOptions, ruleOf, spaceOf } from "./options.ts";

export const modelsearch = defineTool({
  name: "modelsearch",
  options: modelsearchOptions,
  machine: modelsearchMachine,
  forecast,
  check(options, { model, warn }) {
    const space = spaceOf(options, model);
    checkExpectations(options, { e: options.e });
    ruleOf(options, space);
    checkEstimates(model, "modelsearch");
    applyAllometry(applyFeatures(model, baseChanges(space, structureInMfl(model))), allometryIn(space));
    for (const feature of space) {
      if (feature.category !== "ABSORPTION" || feature.mode === "WEIBULL") continue;
      const obstacle = absorptionObstacle(model, feature.mode);
      if (obstacle) warn(`The candidates with ABSORPTION(${feature.mode}) cannot be built: ${obstacle}.`);
    }
  },
});
