import type { Fit } from "../../../src/model/fit-result.ts";
import { pdStructureOf } from "../../../src/modeling/pd-structure.ts";
import type { FittedModel, StepServices } from "../../tool.ts";
import type { StructsearchOptions } from "../options.ts";
import { twinOf } from "./candidates.ts";

/** What the winner says that the user may not expect. */
export function tellResponse(
  { log }: StepServices,
  { model, result }: FittedModel<Fit>,
  options: StructsearchOptions,
): void {
  const link = pdStructureOf(model)?.link;
  if (link === "baseline") {
    log(
      "warning",
      "No PD model describes the response better than a constant does: no drug effect was found.",
    );
    return;
  }
  const twin = twinOf(model.description);
  if (twin) log("info", `${twin} describes the very same response, so no data can tell the two apart.`);
  const size = model.thetas.findLast(({ name }) => /^POP_(E_MAX|SLOPE)/.test(name));
  const given = options["emax-init"];
  if (!size || !given) return;
  const change = (result.estimates[size.name] ?? 0) * (link === "degradation" ? -1 : 1);
  if (change * given >= 0) return;
  log(
    "warning",
    `The drug ${change > 0 ? "raises" : "lowers"} the response, against the sign of emax-init (${given}), so the size of the effect started from the data.`,
  );
}
