import type { Model } from "../model/model.ts";
import { metaboliteOf } from "../modeling/metabolite-structure.ts";
import type { Feature } from "./feature.ts";

/** As `METABOLITE(PSC);PERIPHERALS(1,MET)`. Empty for a model without a metabolite. */
export function metaboliteInMfl(model: Model): Feature[] {
  const metabolite = metaboliteOf(model);
  if (!metabolite) return [];
  const count = metabolite.peripherals.length;
  return [
    { category: "METABOLITE", mode: metabolite.presystemic ? "PSC" : "BASIC" },
    ...(count > 0 ? [{ category: "PERIPHERALS", count, mode: "MET" } as const] : []),
  ];
}
