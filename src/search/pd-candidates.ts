import type { Model } from "../model/model.ts";
import { withInitialEstimates } from "../model/parameters.ts";
import { addIiv } from "../modeling/iiv.ts";
import { addEffectIiv } from "../modeling/pd-iiv.ts";
import { addPdModel, type PdStructure, type PdValues } from "../modeling/pd-model.ts";
import type { PdStart } from "./pd-start-values.ts";

/** As `EFFECTCOMP_LINEAR` or `INDIRECT_EMAX_PRODUCTION`. */
export function describePd(structure: PdStructure): string {
  if (structure.link === "baseline") return "baseline_model";
  if (structure.link === "direct") return `DIRECT_${structure.form}`;
  if (structure.link === "compartment") return `EFFECTCOMP_${structure.form}`;
  return `INDIRECT_${structure.form}_${structure.link.toUpperCase()}`;
}

/** The PK model with the response, and etas on its baseline and on the size of the effect. */
export function pdCandidate(pk: Model, structure: PdStructure, start: PdStart): Model {
  const { model, names } = addPdModel(pk, structure, start.values);
  const size = names.get("E_MAX") ?? names.get("SLOPE");
  const withBaseline = addIiv(model, names.get("B")?.variable ?? "B", {
    form: "exp",
    init: start.baselineVariance,
  });
  const varied = size ? addEffectIiv(withBaseline, size.variable, 0.1) : withBaseline;
  const { variables: [noise = ""] = [], elements: [sigma] = [] } = varied.sigma.at(-1) ?? {};
  const variance = start.residualVariance[noise.startsWith("EPS_ADD") ? "additive" : "proportional"];
  return sigma ? withInitialEstimates(varied, { [sigma.name]: variance }) : varied;
}

/** What a user's values mean for one structure. E_MAX is the greatest change of the response itself. */
export function givenValues(structure: PdStructure, { E_MAX, ...given }: PdValues): PdValues {
  if (E_MAX === undefined) return given;
  const size = structure.link === "degradation" ? 1 / (1 + E_MAX) - 1 : E_MAX;
  const hasSlope = given.EC_50 !== undefined && "form" in structure && structure.form === "LINEAR";
  return { ...given, E_MAX: size, ...(hasSlope && { SLOPE: size / (given.EC_50 ?? 1) }) };
}

/** Lays given values over those from the data. One of the wrong sign is passed over: no fit could leave its side. */
export function overlay(found: PdValues, given: PdValues): PdValues {
  return Object.fromEntries(
    Object.entries(found).map(([name, value]) => {
      const own = given[name as keyof PdValues] ?? 0;
      return [name, own * value > 0 ? own : value];
    }),
  );
}
