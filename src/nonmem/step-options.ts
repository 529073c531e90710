import { words } from "./keywords.ts";

/** Entries are as for `expandKeyword`, so of two names with the same start the commoner comes first. */
export interface OptionGroups {
  readonly honoured: readonly string[];
  /** They steer NONMEM's own search, precision or output, and leave the objective function as it is. */
  readonly kept: readonly string[];
  /** With the remedy. One that takes a number is no more than the default at 0, and is then kept. */
  readonly refused: ReadonlyMap<string, string>;
}

const classicalSearch = `POSTHOC NOPOSTHOC ABORT NOABORT NOHABORT SIGL SIGLO ATOL SLOW NOSLOW FAST NUMERICAL NONUMERICAL
  REPEAT NOREPEAT REPEAT1 NOREPEAT1 REPEAT2 NOREPEAT2 THETABOUNDTEST OMEGABOUNDTEST SIGMABOUNDTEST SORT NOSORT
  ETABARCHECK NOETABARCHECK SADDLE_RESET SADDLE_HESS NONINFETA OPTMAP ETADER NUMDER KNUTHSUMOFF FNLETA
  NOCENTERING NOFO`;
const sampling = `CITER CNSAMP CALPHA CINTERVAL RANMETHOD CLOCKSEED GRD GRDQ MUM CONSTRAIN DERCONT DF IACCEPT IACCEPTL
  ISAMPEND ISAMPLE_M1 ISAMPLE_M1A ISAMPLE_M1B ISAMPLE_M2 ISAMPLE_M3 ISCALE_MIN ISCALE_MAX MAPITER MAPITERS MAPINTER
  MAPCOV MASSRESET STDOBJ IKAPPA`;
const output = `FILE FORMAT DELIM NOTITLE NOLABEL ORDER ETASTYPE PHITYPE ETASAMPLES NOCOV NOSUB TBLN PARAFILE
  PARAFPRINT FPARAFILE`;
/** NONMEM too passes over these, unless the method is one that is refused here. */
const bayesian = `THIN KAPPA MADAPT BIONLY BAYES_PHI_STORE OACCEPT OSAMPLE_M1 OSAMPLE_M2 OSAMPLE_M3 PACCEPT PSAMPLE_M1
  PSAMPLE_M2 PSAMPLE_M3 PSCALE_MIN PSCALE_MAX NUTS_BASE NUTS_DELTA NUTS_EPARAM NUTS_GAMMA NUTS_INIT NUTS_MASS
  NUTS_MAXDEPTH NUTS_OPARAM NUTS_REG NUTS_SPARAM NUTS_STEPITER NUTS_STEPINTER NUTS_TERM NUTS_TEST NUTS_TRANSFORM
  NSAMPLE SELECT DFS`;

function refusals(groups: Readonly<Record<string, string>>): Map<string, string> {
  return new Map(
    Object.entries(groups).flatMap(([names, remedy]) => words(names).map((name) => [name, remedy] as const)),
  );
}

export const estimationOptions: OptionGroups = {
  honoured: [
    ...words("METHOD INTERACTION NOINTERACTION MAXEVALS OMITTED PREDICTION LIKELIHOOD MCETA NOPRIOR SEED"),
    ...["LAPLACIAN LAPLACE", "NOLAPLACIAN NOLAPLACE", "-2LOGLIKELIHOOD -2LLIKELIHOOD"],
    ...words("NITER NBURN ISAMPLE EONLY AUTO CTYPE"),
  ],
  kept: [
    ...["SIGDIGITS NSIGDIGITS", "PRINT", "MSFO MSFOUTFILE MSFFILE"],
    ...["NOTHETABOUNDTEST NOTBT", "NOOMEGABOUNDTEST NOOBT", "NOSIGMABOUNDTEST NOSBT"],
    ...[classicalSearch, sampling, output, bayesian].flatMap(words),
  ],
  refused: refusals({
    "CENTERING FO ZERO": "Remove it, and use METHOD=1 for all the etas or METHOD=0 for none.",
    "STIELTJES GRID":
      "Use METHOD=IMP for an objective function that is closer to the integral than Laplace's.",
    "LNTWOPI OLNTWOPI PRIORC":
      "Remove it. It adds a constant to the objective function, and changes no estimate.",
    "OLKJDF OVARF SLKJDF SVARF TTDF TPU": "Remove it. The priors here are normal and inverse-Wishart.",
    "BOOTDATA LEVWT LEVCENTER LEVOBJTYPE": "Remove it.",
  }),
};

export const covarianceOptions: OptionGroups = {
  honoured: ["MATRIX", "OMITTED"],
  kept: words(`PRINT CONDITIONAL UNCONDITIONAL COMPRESS SLOW NOSLOW FAST SPECIAL TOL ATOL SIGL SIGLO NOFCOV RESUME
    FILE FORMAT RANMETHOD PRECOND PRECONDS PFCOND PRETYPE FPOSDEF POSDEF CHOLROFF KNUTHSUMOFF THBND PARAFILE
    PARAFPRINT SIRNITER SIRCENTER SIRPRINT SIRDF SIRTHBND SIRMINWT SIRMAXWT SIR_CAPCORR IACCEPT IACCEPTL SEED CLOCKSEED`),
  refused: refusals({ SIRSAMPLE: "Remove it to get standard errors from the covariance matrix." }),
};
