import { checkDvid } from "../../../src/modeling/dependent-variables.ts";
import { addMetabolite, metaboliteDvid } from "../../../src/modeling/metabolite.ts";
import { defineTool } from "../../tool.ts";
import { structsearchOptions } from "../options.ts";
import { metaboliteMachine } from "./machine.ts";
import { metaboliteSpace } from "./space.ts";

export const metaboliteSearch = defineTool({
  name: "structsearch",
  options: structsearchOptions,
  machine: metaboliteMachine,
  check(options, { model }) {
    const { modes } = metaboliteSpace(options, model);
    if (modes.length > 0) checkDvid(model, metaboliteDvid);
    for (const mode of modes) addMetabolite(model, mode);
  },
  forecast(options, { model, etas, parameters }) {
    const { modes, counts } = metaboliteSpace(options, model);
    const fits = modes.length === 0 ? counts.length : modes.length * Math.max(counts.length, 1);
    const added = (modes.length > 0 ? 2 : 0) + (modes.includes("PSC") ? 1 : 0) + 2 * (counts.at(-1) ?? 0);
    return { least: fits, most: fits, handsOn: { etas, parameters: parameters + added } };
  },
});
