import { checkDvid } from "../../../src/modeling/dependent-variables.ts";
import { setTmdd } from "../../../src/modeling/tmdd.ts";
import { observedKinds, tmddParameters } from "../../../src/modeling/tmdd-kinds.ts";
import { mostStarts, variantGrid } from "../../../src/search/tmdd-starts.ts";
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
    const variants = variantsFor(dvTypes).flatMap((type) => variantGrid(model, type, {})).length;
    const [grids, plain] = [peripheralsOf(model) > 0 ? 2 : 1, hasDelayedAbsorption(model) ? 1 : 0];
    return {
      least: variants + (isInput ? grids + plain : 1),
      most: variants + (isInput ? grids * mostStarts + plain : 2 * mostStarts + 1),
      handsOn: { etas: etas + 1, parameters: parameters + tmddParameters.FULL.length },
    };
  },
});
