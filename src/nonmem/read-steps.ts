import { InputError } from "../data/input-error.ts";
import type { CovarianceStep, EstimationStep } from "../model/steps.ts";
import { expandKeyword, words } from "./keywords.ts";
import { type Option, optionName, readOptions, unsupportedOption, wholeNumber } from "./options.ts";
import type { ControlRecord } from "./records.ts";

/** They steer NONMEM's own search, precision or output, and leave the objective function as it is. */
const harmless = ["SIGDIGITS NSIGDIGITS", "PRINT", "MSFO"].concat(
  words(`POSTHOC NOPOSTHOC ABORT NOABORT NOHABORT SIGL SIGLO SLOW NOSLOW FAST NUMERICAL NONUMERICAL REPEAT NOREPEAT
    REPEAT1 NOREPEAT1 REPEAT2 NOREPEAT2 THETABOUNDTEST NOTHETABOUNDTEST NOTBT OMEGABOUNDTEST NOOMEGABOUNDTEST NOOBT
    SIGMABOUNDTEST NOSIGMABOUNDTEST NOSBT SORT NOSORT ETABARCHECK NOETABARCHECK FILE FORMAT DELIM NOTITLE NOLABEL
    ORDER ATOL CTYPE CITER CNSAMP CALPHA CINTERVAL RANMETHOD SEED SADDLE_RESET SADDLE_HESS NONINFETA ETASTYPE
    NOCOV NOSUB NOPRIOR OPTMAP ETADER NUMDER PARAFILE PARAFPRINT FPARAFILE PHITYPE NOCENTERING
    NOLAPLACIAN NOLAPLACE PREDICTION NOFO GRD MUM NITER NBURN ISAMPLE CONSTRAIN AUTO`),
);

const likelihood = "Only FO, FOCE and FOCE with INTERACTION are available, on continuous observations.";
const refused = new Map([
  ...["LAPLACIAN", "LIKELIHOOD", "-2LOGLIKELIHOOD"].map((name) => [name, likelihood] as const),
  ...words("CENTERING STIELTJES GRID ZERO FO EONLY LNTWOPI OLNTWOPI BOOTDATA LEVWT").map(
    (name) => [name, "Remove it."] as const,
  ),
]);

const estimationOptions = [
  ...["METHOD", "INTERACTION", "NOINTERACTION", "MAXEVALS", "OMITTED", "MCETA", "FNLETA"],
  ...harmless,
  ...["LAPLACIAN LAPLACE", "-2LOGLIKELIHOOD -2LLIKELIHOOD", ...refused.keys()],
];

/** Each record inherits the options of those before it. */
export function readEstimation(records: readonly ControlRecord[]): EstimationStep[] {
  const steps: EstimationStep[] = [];
  const others = new Map<string, string>();
  let step: Omit<EstimationStep, "otherOptions"> = { method: "FO", interaction: false };
  for (const record of records) {
    let omitted = false;
    for (const option of readOptions(record)) {
      const name = optionName(option, estimationOptions, "ESTIMATION");
      if (refused.has(name)) throw unsupportedOption(option, "ESTIMATION", refused.get(name));
      if ((name === "MCETA" && wholeNumber(option) > 0) || (name === "FNLETA" && wholeNumber(option) > 1)) {
        throw unsupportedOption(
          option,
          "ESTIMATION",
          "Remove it; the search for the etas then starts at zero.",
        );
      }
      if (name === "METHOD") step = { ...step, method: readMethod(option) };
      else if (name.endsWith("INTERACTION")) step = { ...step, interaction: name === "INTERACTION" };
      else if (name === "MAXEVALS") step = { ...step, maxEvaluations: wholeNumber(option) };
      else if (name === "OMITTED") omitted = true;
      // An option replaces its own negation, as NOABORT does ABORT.
      else others.set(name.replace(/^NOH?/, ""), option.text);
    }
    if (omitted) continue;
    if (step.method === "FO" && step.interaction) {
      throw new InputError("INTERACTION with METHOD=0, the default method, is not supported.", {
        ...record.place,
        remedy: "Write METHOD=1 INTERACTION for FOCE with interaction, or METHOD=0 NOINTERACTION for FO.",
      });
    }
    steps.push({ ...step, otherOptions: [...others.values()] });
  }
  return steps;
}

function readMethod(option: Option): EstimationStep["method"] {
  const method = expandKeyword(option.value ?? "", ["ZERO 0", "CONDITIONAL 1"]);
  if (method === undefined)
    throw unsupportedOption(option, "ESTIMATION", "Use METHOD=1 (FOCE) or METHOD=0 (FO).");
  return method === "ZERO" ? "FO" : "FOCE";
}

const covarianceOptions =
  words(`MATRIX OMITTED PRINT CONDITIONAL UNCONDITIONAL COMPRESS SLOW NOSLOW FAST SPECIAL
  TOL ATOL SIGL SIGLO NOFCOV RESUME FILE FORMAT RANMETHOD PRECOND PRECONDS PFCOND PRETYPE FPOSDEF POSDEF CHOLROFF
  KNUTHSUMOFF THBND PARAFILE PARAFPRINT SIRSAMPLE SIRNITER SIRCENTER SIRPRINT SIRDF SIRTHBND SIRMINWT SIRMAXWT
  IACCEPT IACCEPTL SEED CLOCKSEED`);

export function readCovariance(record: ControlRecord | undefined): CovarianceStep | null {
  if (!record) return null;
  let method: CovarianceStep["method"] = "SANDWICH";
  const otherOptions: string[] = [];
  for (const option of readOptions(record)) {
    const name = optionName(option, covarianceOptions, "COVARIANCE");
    if (name === "OMITTED") return null;
    if (name === "SIRSAMPLE" && option.value !== "0") throw unsupportedOption(option, "COVARIANCE");
    if (name !== "MATRIX") otherOptions.push(option.text);
    else if (/^[RS]$/i.test(option.value ?? "")) method = /R/i.test(option.value ?? "") ? "RMAT" : "SMAT";
    else
      throw unsupportedOption(option, "COVARIANCE", "Use MATRIX=R, MATRIX=S, or neither for the sandwich.");
  }
  return { method, otherOptions };
}
