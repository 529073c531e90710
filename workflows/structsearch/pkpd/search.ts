import { findColumn } from "../../../src/data/dataset.ts";
import { InputError } from "../../../src/data/input-error.ts";
import {
  checkDvid,
  dependentVariables,
  outputView,
  restrictObservations,
} from "../../../src/modeling/dependent-variables.ts";
import { drugConcentration } from "../../../src/modeling/drug-concentration.ts";
import { parametersOf, pdObstacle, responseDvid } from "../../../src/modeling/pd-model.ts";
import { onObservations } from "../../../src/modeling/typical-data.ts";
import { describePd } from "../../../src/search/pd-candidates.ts";
import { defineTool } from "../../tool.ts";
import { structsearchOptions } from "../options.ts";
import { pkpdMachine } from "./machine.ts";
import { pdStructures } from "./space.ts";

export const pkpdSearch = defineTool({
  name: "structsearch",
  options: structsearchOptions,
  machine: pkpdMachine,
  check(options, { model, warn }) {
    const structures = pdStructures(options);
    checkDvid(model, responseDvid);
    if (dependentVariables(model).some(({ dvid }) => dvid === responseDvid)) {
      throw new InputError(`The model predicts DVID ${responseDvid} already, so no PD model can be added.`, {
        remedy: "Start from its PK part alone, or leave out the structural search.",
      });
    }
    drugConcentration(outputView(model));
    const responses = onObservations(
      restrictObservations(model, [responseDvid]),
      findColumn(model.dataset, "DV"),
    );
    if (responses.some((value) => value > 0) && responses.some((value) => value < 0)) {
      warn(
        "The response has values of both signs. The PD models multiply a baseline, so give the measurements themselves, not their change from baseline.",
      );
    }
    const blocked = structures.filter((structure) => pdObstacle(model, structure));
    const [first] = blocked;
    if (!first) return;
    const problem = `${blocked.map(describePd).join(", ")} cannot be built: ${pdObstacle(model, first)}.`;
    if (blocked.length < structures.length) warn(problem);
    else throw new InputError(problem, { remedy: "Add DIRECTEFFECT to the search space." });
  },
  forecast(options, { etas, parameters }) {
    const structures = pdStructures(options);
    const most = Math.max(...structures.map((structure) => parametersOf(structure).length));
    const fits = structures.length + 1;
    return { least: fits, most: fits + 2, handsOn: { etas: etas + 3, parameters: parameters + most } };
  },
});
