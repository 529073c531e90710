import type { Fit } from "../src/model/fit-result.ts";
import { eventsOf } from "../src/model/model.ts";
import type { FittedModel } from "./tool.ts";

/** How much the OFV rose. Null between fits of different observations, whose OFVs cannot be compared. */
export function ofvChange(before: FittedModel<Fit>, after: FittedModel<Fit>): number | null {
  const [was, is] = [eventsOf(before.model).observed, eventsOf(after.model).observed];
  const isSame = was.length === is.length && was.every((isObserved, record) => isObserved === is[record]);
  return isSame ? after.result.ofv - before.result.ofv : null;
}
