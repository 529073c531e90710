import { absorptionInMfl, isOral, type Study } from "./studies.ts";

/** `final` of `amd run --json`. */
export interface Final {
  readonly bic: number;
  readonly features: string;
  readonly estimates: Readonly<Record<string, number>>;
}

export const parts = [
  "route",
  "compartments",
  "absorption",
  "etas",
  "residual error",
  "true covariate",
  "no false covariate",
] as const;

/** Null where a part does not apply to the study. */
export type Verdicts = Readonly<Record<(typeof parts)[number], boolean | null>>;

export function judge(study: Study, { features, estimates }: Final): Verdicts {
  const found = features.split(";");
  const absorption = found.filter((feature) => /^(ABSORPTION|LAGTIME|TRANSITS)/.test(feature)).join(";");
  const peripherals = Number(/PERIPHERALS\((\d+)/.exec(features)?.[1] ?? 0);
  const effects = found
    .flatMap((feature) =>
      feature.endsWith(",WT,POW)") ? [] : (/^COVARIATE\((\w+,\w+)/.exec(feature)?.[1] ?? []),
    )
    .filter((effect) => effect !== study.covariate);
  const names = Object.keys(estimates);
  const etas = names.filter((name) => /^IIV_[A-Z\d]+$/.test(name) && !name.includes("RUV")).sort();
  const absorptionEta = study.input === "transits" ? "IIV_MDT" : "IIV_MAT";
  const errorTerms = names.filter((name) => /^(sigma_add|power|time_varying|IIV_RUV)/.test(name));
  return {
    route: isOral(study) === (absorption !== "ABSORPTION(INST)"),
    compartments: peripherals === study.peripherals,
    absorption: isOral(study) ? absorption === absorptionInMfl(study) : null,
    etas: `${etas}` === `${["IIV_CL", ...(isOral(study) ? [absorptionEta] : []), "IIV_VC"]}`,
    "residual error": `${errorTerms}` === (study.error === "combined" ? "sigma_add" : ""),
    "true covariate": study.covariate === null ? null : features.includes(`COVARIATE(${study.covariate},`),
    "no false covariate": effects.length === 0,
  };
}
