import { farFromTruth, simulateAnalytes } from "./analyte-study.ts";
import type { TypedStudy } from "./typed-study.ts";

/** Hours, mg and mg/L. A quarter of the dose is converted on its way in, and the metabolite is kept in the tissues. */
const trueModel = `$PROBLEM Oral drug with a presystemic metabolite
$INPUT ID TIME AMT DV DVID
$DATA study.csv IGNORE=@
$SUBROUTINES ADVAN5
$MODEL COMP=(GUT DEFDOSE) COMP=(PLASMA DEFOBS) COMP=(MET) COMP=(TISSUE)
$PK
CL = THETA(1)*EXP(ETA(1))
V = THETA(2)*EXP(ETA(2))
KA = 1/(THETA(3)*EXP(ETA(3)))
CLM = THETA(5)*EXP(ETA(4))
VM = THETA(6)
K12 = (1 - THETA(4))*KA
K13 = THETA(4)*KA
K23 = CL/V
K30 = CLM/VM
K34 = THETA(7)/VM
K43 = THETA(7)/THETA(8)
$ERROR
Y = A(2)/V*(1 + EPS(1))
IF (DVID.EQ.2) Y = A(3)/VM*(1 + EPS(2))
$THETA 6 45 1.2 0.25 150 400 120 1500
$OMEGA 0.09 0.06 0.12 0.07
$SIGMA 0.0225 0.0225
$ESTIMATION METHOD=COND INTER
`;

/** The drug's values are apparent ones: over the three quarters of the dose that reach it. */
const truth = {
  POP_CL: 8,
  POP_VC: 60,
  POP_MAT: 1.2,
  POP_FPRE: 0.25,
  POP_CLM: 150,
  POP_VM: 400,
  POP_VPM1: 1500,
};
const structure = "ABSORPTION(FO);ELIMINATION(FO);METABOLITE(PSC);PERIPHERALS(1,MET)";

export const metaboliteStudies: readonly TypedStudy[] = [
  {
    name: "metabolite",
    options: ["--modeltype", "drug_metabolite"],
    simulate: (subjects, seed) =>
      simulateAnalytes({
        trueModel,
        subjects,
        seed,
        doses: [50, 100, 200],
        times: [0.25, 0.5, 1, 2, 3, 4, 6, 8, 12, 24, 36, 48],
        limits: [0.001, 0.0001],
      }),
    misses: ({ features, estimates }) => [
      ...(features.replace(/;COVARIATE.*?\)/g, "") === structure ? [] : [`structure ${features}`]),
      ...farFromTruth(estimates, truth),
    ],
  },
];
