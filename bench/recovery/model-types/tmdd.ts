import { farFromTruth, simulateAnalytes } from "./analyte-study.ts";
import type { TypedStudy } from "./typed-study.ts";

/** Hours, nmol and nmol/L. An intravenous antibody, observed as free drug, and its soluble target, as the total. */
const trueModel = `$PROBLEM Antibody with a soluble target in quasi-steady state
$INPUT ID TIME AMT DV DVID
$DATA study.csv IGNORE=@
$SUBROUTINES ADVAN13 TOL=9
$MODEL COMP=(PLASMA DEFDOSE DEFOBS) COMP=(TISSUE) COMP=(RTOT)
$PK
CL = THETA(1)*EXP(ETA(1))
V = THETA(2)*EXP(ETA(2))
Q = THETA(3)
VP = THETA(4)
BASE = THETA(5)*EXP(ETA(3))
KSS = THETA(6)
KDEG = THETA(7)
KINT = THETA(8)
A_0(3) = BASE
$DES
DIFF = A(1)/V - A(3) - KSS
C = (DIFF + SQRT(DIFF**2 + 4*KSS*A(1)/V))/2
BOUND = A(3)*C/(KSS + C)
DADT(1) = -(CL + Q)*C + Q*A(2)/VP - KINT*BOUND*V
DADT(2) = Q*C - Q*A(2)/VP
DADT(3) = KDEG*BASE - KDEG*(A(3) - BOUND) - KINT*BOUND
$ERROR
GAP = A(1)/V - A(3) - KSS
Y = (GAP + SQRT(GAP**2 + 4*KSS*A(1)/V))/2*(1 + EPS(1))
IF (DVID.EQ.2) Y = A(3)*(1 + EPS(2))
$THETA 0.009 3 0.025 2.5 3 1.5 0.08 0.015
$OMEGA 0.09 0.05 0.1
$SIGMA 0.0144 0.0225
$ESTIMATION METHOD=COND INTER
`;

const truth = {
  POP_CL: 0.009,
  POP_VC: 3,
  POP_QP1: 0.025,
  POP_VP1: 2.5,
  POP_R_0: 3,
  POP_KDC: 1.5,
  POP_KDEG: 0.08,
  POP_KINT: 0.015,
};

export const tmddStudies: readonly TypedStudy[] = [
  {
    name: "tmdd",
    options: ["--modeltype", "tmdd", "--dv-types", "drug=1,target_tot=2"],
    simulate: (subjects, seed) =>
      simulateAnalytes({
        trueModel,
        subjects,
        seed,
        doses: [60, 200, 600, 2000],
        times: [0, 1, 6, 24, 48, 96, 168, 240, 336, 504, 672, 1008, 1344],
        limits: [0.02, 0.1],
      }),
    misses: ({ estimates }) => [
      ...(Object.hasOwn(estimates, "POP_QP2") ? ["a second peripheral"] : []),
      ...farFromTruth(estimates, truth),
    ],
  },
];
