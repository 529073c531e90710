import { checkDvid } from "../../../src/modeling/dependent-variables.ts";
import { setTmdd } from "../../../src/modeling/tmdd.ts";
import { observedKinds, tmddParameters } from "../../../src/modeling/tmdd-kinds.ts";
import { qssGrid, variantGrid } from "../../../src/search/tmdd-starts.ts";
import { defineTool } from "../../tool.ts";
import { structsearchOptions } from "../options.ts";
import { hasDelayedAbsorption, peripheralsOf, variantsFor } from "./candidates.ts";
import { tmddMachine } from "./machine.ts";

export const tmddSearch = defineTool({
  name: "structsearch",
  options: structsearchOptions,
  machine: tmddMachine,
  check({ "dv-types": dvTypes }, { model }) {
    for (const { dvid } of observedKinds(dvTypes)) checkDvid(model, dvid);
    setTmdd(model, "QSS", dvTypes);
  },
  forecast({ "dv-types": dvTypes }, { model, isInput, etas, parameters }) {
    const grid = qssGrid(model).length;
    const variants = variantsFor(dvTypes).flatMap((type) => variantGrid(model, type, {})).length;
    const hasPeripherals = peripheralsOf(model) > 0;
    const known = (hasPeripherals ? 2 : 1) * grid + variants + (hasDelayedAbsorption(model) ? 1 : 0);
    return {
      least: isInput ? known : grid + variants,
      most: isInput ? known : 2 * grid + variants + 1,
      handsOn: { etas: etas + 1, parameters: parameters + tmddParameters.FULL.length },
    };
  },
});
