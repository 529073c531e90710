import type { Model } from "../model/model.ts";
import type { PdStructure } from "../modeling/pd-model.ts";
import { pdStructureOf } from "../modeling/pd-structure.ts";
import type { Feature } from "./feature.ts";

/** The model's PD feature. A baseline alone is none. */
export function pdInMfl(model: Model): Feature[] {
  const structure = pdStructureOf(model);
  switch (structure?.link) {
    case "direct":
      return [{ category: "DIRECTEFFECT", mode: structure.form }];
    case "compartment":
      return [{ category: "EFFECTCOMP", mode: structure.form }];
    case "production":
      return [{ category: "INDIRECTEFFECT", mode: structure.form, turnover: "PRODUCTION" }];
    case "degradation":
      return [{ category: "INDIRECTEFFECT", mode: structure.form, turnover: "DEGRADATION" }];
    default:
      return [];
  }
}

/** What a feature asks for. Undefined if it is not about a response. */
export function pdStructureIn(feature: Feature): PdStructure | undefined {
  switch (feature.category) {
    case "DIRECTEFFECT":
      return { link: "direct", form: feature.mode };
    case "EFFECTCOMP":
      return { link: "compartment", form: feature.mode };
    case "INDIRECTEFFECT":
      return { link: feature.turnover === "PRODUCTION" ? "production" : "degradation", form: feature.mode };
    default:
      return undefined;
  }
}
