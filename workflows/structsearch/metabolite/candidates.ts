import type { Model } from "../../../src/model/model.ts";
import { individualEtas } from "../../../src/modeling/covariance-blocks.ts";
import { addMetabolite, setMetabolitePeripherals } from "../../../src/modeling/metabolite.ts";
import { metaboliteOf } from "../../../src/modeling/metabolite-structure.ts";
import { startMetabolite, startMetabolitePeripheral } from "../../../src/search/metabolite-starts.ts";
import type { Proposal } from "../../rounds/attempts.ts";
import type { FittedModel } from "../../tool.ts";

/** A line of descent: the models with one kind of metabolite, which gain peripherals. */
export interface Branch {
  /** What to add to `parent`, which has no metabolite yet. */
  readonly mode?: "BASIC" | "PSC";
  readonly parent: FittedModel;
}

export function proposalOf({ mode, parent }: Branch, count: number | undefined): Proposal {
  const kind = mode ?? (metaboliteOf(parent.model)?.presystemic ? "PSC" : "BASIC");
  const peripherals = count === undefined ? "" : `;PERIPHERALS(${count}, METABOLITE)`;
  const etas = individualEtas(parent.model, parent.result);
  const extend = (model: Model): Model => {
    const present = metaboliteOf(model)?.peripherals.length ?? 0;
    if (count === undefined || count <= present) return setMetabolitePeripherals(model, count ?? present);
    return extend(startMetabolitePeripheral(setMetabolitePeripherals(model, present + 1), etas));
  };
  return {
    description: `METABOLITE_${kind}${peripherals}`,
    parent,
    build: (start) => extend(mode ? startMetabolite(addMetabolite(start, mode), etas) : start),
  };
}
