/*
 * What the usual names of columns mean. Names are matched in the form that `plainName` gives them.
 */

const anyOf = (patterns: string): RegExp => new RegExp(`^(?:${patterns.trim().split(/\s+/).join("|")})$`);

/** NM-TRAN's limit. */
const longestLabel = 20;

/** A heading as a NONMEM label: `Conc (ng/mL)` is CONC, and `body weight` is BODY_WEIGHT. May be empty. */
export function plainName(heading: string): string {
  const name = heading
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/(?<=\S)\s*[([].*$/, "")
    .toUpperCase()
    .replace(/[^A-Z\d]+/g, "_")
    .replace(/^_|_$/g, "");
  return name.replace(/^\d/, "X$&").slice(0, longestLabel);
}

/** The first of NAME, NAME_2, NAME_3, ... that is not taken. */
export function unusedLabel(name: string, taken: readonly (string | undefined)[]): string {
  let label = name.slice(0, longestLabel);
  for (let count = 2; taken.includes(label); count++) label = `${name.slice(0, longestLabel - 4)}_${count}`;
  return label;
}

/** The labels that say what a record is. */
export const eventLabels: readonly string[] = "ID TIME DV AMT EVID MDV RATE SS II ADDL CMT".split(" ");

/** Other names for a column that every dataset needs, the likeliest first. */
export const synonyms: Readonly<Record<"ID" | "TIME" | "DV" | "AMT", readonly RegExp[]>> = {
  ID: ["L1 NMID", "U?SUBJ(ECT)?_?(ID|NO)?", "(PAT|PATIENT|PT|ANIMAL)_?(ID|NO)? [SP]ID"].map(anyOf),
  TIME: ["TAFD TSFD AFRLT", "TIME_(H|HRS?|HOURS?|MIN|DAYS?) HOURS? HRS", "T"].map(anyOf),
  DV: ["(DV|CONC|CONCENTRATION)(_[MUNP](G|MOL)_?[MD]?L)?", "CP COBS OBS AVAL Y"].map(anyOf),
  AMT: ["AMOUNT (AMT|AMOUNT)_[MUN]?G", "DOSE(_[MUN]?G)?"].map(anyOf),
};

export const infusionTimeName = anyOf("TINF INF_?(DUR|TIME) DUR DURATION");

const modelOutputs = `
  (TV)?(CL|V[CP]?|Q|QP|KA|MAT|MDT)\\d? ETA?_?\\d+ ETA_\\w+ C?I?PREDI? IPRE C?[IE]?W?RESI? NPDE?`;

/** Names that NONMEM, or a model built here, gives another meaning. */
export const reservedName = anyOf(`${modelOutputs} ${eventLabels.join(" ")}
  Y F T W A K SC BIO F_BIO RUV IPREDADJ (ALAG|[FRDS])\\d K\\d\\d MU_\\d+ THETA ETA EPS ERR OMEGA SIGMA
  L1 L2 PCMT CALL CONT DATE DAT[123] XVID\\d DROP SKIP NEWIND ICALL IREP IF THEN ELSE
  DO END EXIT EXP LOG SQRT ABS INT MIN MAX MOD`);

/** The likeliest first. */
export const bodyWeightNames: readonly RegExp[] = [
  "(WT|WGT|WGHT|WEIGHT|BW|TBW|BODY_?(WT|WEIGHT))(_?(KG|G))?",
  "BWT (BL|BASE|BASELINE)_?(WT|WEIGHT) (WT|BW|WEIGHT)_?(B|BL|0)",
].map(anyOf);

const measurementName = anyOf(`
  AGE\\d? AGE_?(Y|YRS?|YEARS) PNA PMA GA HT HGT HGHT HEIGHT(_CM)? BMI BSA LBM LBW FFM IBW
  CRCL CLCR E?GFR SCR CREA CREAT ALB ALT AST ALP GGT T?BILI? HCT HGB`);
const categoryName = anyOf(
  "SEXN? GEND(ER)? MALE FEMALE RACEN? ETHN\\w* GENO\\w* FORM FOOD FED SMOK\\w* NYHA ECOG",
);

/** The kind of a covariate whose name leaves no doubt that it is one. */
export function knownCovariate(name: string): "continuous" | "categorical" | undefined {
  if (categoryName.test(name)) return "categorical";
  return [measurementName, ...bodyWeightNames].some((names) => names.test(name)) ? "continuous" : undefined;
}

export const occasionName = anyOf("OCC\\w* VISI\\w* PER PERD PERIOD CYCLE?");

const otherMeanings: readonly (readonly [names: RegExp, meaning: string])[] = [
  [
    anyOf(`C DVID ADMID ROUTE? FLA?G\\w* \\w+_?FLAG [A-Z]?TYPE B(LQ|QL|LOQ)\\w* [LU]?LOQ CENS LIMIT EXCL\\w*
      (EVID|MDV|CMT|PCMT|SS|ADDL)(_\\w+|\\d)`),
    "a kind of record",
  ],
  [
    anyOf(`[ONSP]?ID\\d* ID_\\w+ \\w+_ID NMID U?SUBJ\\w* (PAT|PATIENT|PT|ANIMAL|SAMPLE)_?(ID|NO)? L[12] X ROW\\w*
      REC(ORD|ID|NO)? NUMB?(ER)? NR NO LINE INDEX SEQ STUDY?(ID|N)? STDY SITE(ID)? CENT(ER|RE)`),
    "an identifier",
  ],
  [
    anyOf(
      "\\w*DOSE\\w* DOS DGRP DLVL \\w*AMT\\w* AMOUNT RATE_\\w+ TRT\\w* TREAT(MENT)? ARM COHORT REGI\\w* TAU FREQ",
    ),
    "the dosing",
  ],
  [anyOf("COMMENTS? REMARKS? NOTES?"), "a remark"],
  [occasionName, "an occasion"],
  [infusionTimeName, "the dosing"],
  [
    anyOf("\\w*TIME\\w* [A-Z]?TAD\\d? T[AS][FLP]D [AN][FRP]RLT [NA]TIM T DAYS? WEEKS? HOURS? DATE DAT[123]"),
    "a time",
  ],
  [
    anyOf(`(L|LN|LOG|LOG10|O|N|P)?_?(DV|CONC|CP|COBS)(_\\w+|\\d|LN|LOG|OR)? CONCENTRATION OBS Y AVAL
      AUC\\w* C(MAX|MIN|AVG?|TROUGH)\\w* TMAX`),
    "the observations",
  ],
  [anyOf(modelOutputs), "a model's output"],
];

/** What a name stands for, if that is no covariate. */
export function otherMeaning(name: string): string | undefined {
  return otherMeanings.find(([names]) => names.test(name.replace(/_(?:DATA|FILE)$/, "")))?.[1];
}
