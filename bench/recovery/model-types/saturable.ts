import type { Estimates } from "../../../src/model/parameters.ts";
import { farFromTruth, simulateAnalytes } from "./analyte-study.ts";
import type { TypedStudy } from "./typed-study.ts";

/** Hours, mg and mg/L. VM is 20 mg/h and KM 2 mg/L, which the peaks of the lowest dose stay below. */
const oral = `$PROBLEM Oral drug with saturable elimination
$INPUT ID TIME AMT DV DVID
$DATA study.csv IGNORE=@
$SUBROUTINES ADVAN13 TOL=9
$MODEL COMP=(GUT DEFDOSE) COMP=(PLASMA DEFOBS)
$PK
VM = THETA(1)*EXP(ETA(1))
KM = THETA(2)
V = THETA(3)*EXP(ETA(2))
KA = 1/(THETA(4)*EXP(ETA(3)))
S2 = V
$DES
DADT(1) = -KA*A(1)
DADT(2) = KA*A(1) - VM*A(2)/(KM*V + A(2))
$ERROR
Y = F*(1 + EPS(1))
$THETA 20 2 40 1.2
$OMEGA 0.06 0.05 0.12
$SIGMA 0.0225
$ESTIMATION METHOD=COND INTER
`;

const intravenous = `$PROBLEM Intravenous drug with a linear and a saturable pathway
$INPUT ID TIME AMT DV DVID
$DATA study.csv IGNORE=@
$SUBROUTINES ADVAN13 TOL=9
$MODEL COMP=(PLASMA DEFDOSE DEFOBS)
$PK
VM = THETA(1)
KM = THETA(2)
V = THETA(3)*EXP(ETA(2))
CL = THETA(4)*EXP(ETA(1))
S1 = V
$DES
DADT(1) = -CL/V*A(1) - VM*A(1)/(KM*V + A(1))
$ERROR
Y = F*(1 + EPS(1))
$THETA 20 2 40 2
$OMEGA 0.06 0.05
$SIGMA 0.0225
$ESTIMATION METHOD=COND INTER
`;

function study(name: string, model: string, structure: string, truth: Estimates): TypedStudy {
  return {
    name,
    options: ["--search-space", "ELIMINATION(*);PERIPHERALS(0..1)"],
    simulate: (subjects, seed) =>
      simulateAnalytes({
        trueModel: model,
        subjects,
        seed,
        doses: [50, 200, 800],
        times: [0.25, 0.5, 1, 2, 4, 6, 8, 12, 16, 24, 36, 48],
        limits: [0.005],
      }),
    misses: ({ features, estimates }) => [
      ...(features === structure ? [] : [`structure ${features}`]),
      ...farFromTruth(estimates, truth),
    ],
  };
}

export const saturableStudies: readonly TypedStudy[] = [
  study("saturable", oral, "ABSORPTION(FO);ELIMINATION(MM)", {
    POP_CLMM: 10,
    POP_KM: 2,
    POP_VC: 40,
    POP_MAT: 1.2,
  }),
  study("mixed", intravenous, "ABSORPTION(INST);ELIMINATION(MIX-FO-MM)", {
    POP_CL: 2,
    POP_CLMM: 10,
    POP_KM: 2,
    POP_VC: 40,
  }),
];
