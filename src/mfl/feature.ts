/** The words of each option position. Unless `wildcards` says otherwise, `*` gives them all, in this order. */
export const optionWords = {
  absorption: ["FO", "ZO", "SEQ-ZO-FO", "INST", "WEIBULL"],
  elimination: ["FO", "ZO", "MM", "MIX-FO-MM"],
  lag: ["ON", "OFF"],
  depot: ["DEPOT", "NODEPOT"],
  peripheral: ["DRUG", "MET"],
  metabolite: ["PSC", "BASIC"],
  effect: ["LINEAR", "EMAX", "SIGMOID", "STEP", "LOGLIN"],
  indirectEffect: ["LINEAR", "EMAX", "SIGMOID"],
  turnover: ["DEGRADATION", "PRODUCTION"],
  covariateForm: ["LIN", "PIECE_LIN", "EXP", "POW", "CAT", "CAT2", "CUSTOM"],
  etaForm: ["EXP", "ADD", "PROP", "LOG", "RE_LOG"],
  level: ["IIV", "IOV"],
} as const;

export type Position = keyof typeof optionWords;
export type Option<P extends Position> = (typeof optionWords)[P][number];

export const wildcards: { readonly [P in Position]: readonly Option<P>[] } = {
  ...optionWords,
  absorption: ["FO", "ZO", "SEQ-ZO-FO", "INST"],
  covariateForm: ["LIN", "PIECE_LIN", "EXP", "POW"],
};

export type StructuralFeature =
  | { readonly category: "ABSORPTION"; readonly mode: Option<"absorption"> }
  | { readonly category: "ELIMINATION"; readonly mode: Option<"elimination"> }
  | { readonly category: "LAGTIME"; readonly mode: Option<"lag"> }
  /** Either way, `count` + 1 compartments lie ahead of the central one. "N" estimates the count. */
  | { readonly category: "TRANSITS"; readonly count: number | "N"; readonly mode: Option<"depot"> }
  | { readonly category: "PERIPHERALS"; readonly count: number; readonly mode: Option<"peripheral"> };

export interface AllometryFeature {
  readonly category: "ALLOMETRY";
  readonly covariate: string;
  readonly reference: number;
}

export interface CovariateFeature {
  readonly category: "COVARIATE";
  readonly parameter: string;
  readonly covariate: string;
  readonly form: Option<"covariateForm">;
  readonly operator: "*" | "+";
  readonly optional: boolean;
}

export interface EtaFeature {
  readonly category: "IIV" | "IOV";
  readonly parameter: string;
  readonly form: Option<"etaForm">;
  readonly optional: boolean;
}

export interface CovarianceFeature {
  readonly category: "COVARIANCE";
  readonly level: Option<"level">;
  /** In alphabetical order. */
  readonly parameters: readonly [string, string];
  readonly optional: boolean;
}

/** One thing that a model can have. */
export type Feature =
  | StructuralFeature
  | { readonly category: "METABOLITE"; readonly mode: Option<"metabolite"> }
  | { readonly category: "DIRECTEFFECT" | "EFFECTCOMP"; readonly mode: Option<"effect"> }
  | {
      readonly category: "INDIRECTEFFECT";
      readonly mode: Option<"indirectEffect">;
      readonly turnover: Option<"turnover">;
    }
  | AllometryFeature
  | CovariateFeature
  | EtaFeature
  | CovarianceFeature;

export function isOptional(feature: Feature): boolean {
  return "optional" in feature && feature.optional;
}

/** The structure of the drug's own kinetics: what modelsearch varies. */
export function isStructural(feature: Feature): feature is StructuralFeature {
  if (feature.category === "PERIPHERALS") return feature.mode === "DRUG";
  return ["ABSORPTION", "ELIMINATION", "LAGTIME", "TRANSITS"].includes(feature.category);
}
