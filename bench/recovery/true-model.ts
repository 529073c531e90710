import { isOral, type Study } from "./studies.ts";

/** The standard deviation of the additive error, in mg/L. */
const additiveError = 0.02;

/** The compartments ahead of the central one by their rates, and what else the input needs. */
function absorption({ input }: Study): {
  readonly rates: readonly string[];
  readonly code: string;
  readonly hours: number;
  readonly delay?: number;
} {
  const chain = (count: number, rate: string): string[] => Array.from({ length: count }, () => rate);
  switch (input) {
    case "FO":
      return { rates: ["1/MAT"], code: "", hours: 0.9 };
    case "ZO":
      return { rates: [], code: "D1 = 2*MAT", hours: 0.9 };
    case "SEQ-ZO-FO":
      return { rates: ["1/MAT"], code: "D1 = 2*MDT", hours: 0.7, delay: 0.6 };
    case "lag":
      return { rates: ["1/MAT"], code: "ALAG1 = MDT", hours: 0.7, delay: 0.4 };
    case "transits and depot":
      return { rates: [...chain(3, "3/MDT"), "1/MAT"], code: "", hours: 0.8, delay: 0.6 };
    case "transits":
      return { rates: chain(4, "4/MAT"), code: "", hours: 1.2 };
    default:
      return { rates: [], code: "", hours: 0 };
  }
}

/** Written by hand rather than with the transformations, which are under test. In the units of the study's data. */
export function trueModel(study: Study): string {
  const { amount, time, concentration } = study.units;
  const volume = amount / concentration;
  const { rates, code, hours, delay } = absorption(study);
  const central = rates.length + 1;
  const thetas: string[] = [];
  const theta = (name: string, value: number, lower = "0"): string =>
    `THETA(${thetas.push(`$THETA (${lower}, ${value}) ; ${name}`)})`;
  const effect = (covariate: Study["covariate"], factor: () => string): string =>
    study.covariate === covariate ? `*${factor()}` : "";
  const pk = [
    `CL = ${theta("POP_CL", (6 * volume) / time)}*EXP(ETA(1))*(WT/70)**0.75${effect("CL,CRCL", () => `EXP(${theta("CL_CRCL", 0.01, "-1")}*(CRCL - 85))`)}`,
    `VC = ${theta("POP_VC", 45 * volume)}*EXP(ETA(2))*WT/70${effect("VC,SEX", () => `(1 + ${theta("VC_SEX", 0.6, "-1")}*SEX)`)}`,
    isOral(study) ? `MAT = ${theta("POP_MAT", hours * time)}*EXP(ETA(3))` : "",
    delay ? `MDT = ${theta("POP_MDT", delay * time)}` : "",
    code,
    ...rates.map((rate, index) => `K${index + 1}T${index + 2} = ${rate}`),
    `K${central}T0 = CL/VC`,
    ...(study.peripherals
      ? [
          `QP = ${theta("POP_QP", (9 * volume) / time)}*(WT/70)**0.75`,
          `VP = ${theta("POP_VP", 70 * volume)}*WT/70`,
          `K${central}T${central + 1} = QP/VC`,
          `K${central + 1}T${central} = QP/VP`,
        ]
      : []),
  ];
  const compartments = Array.from(
    { length: central + study.peripherals },
    (_, index) =>
      `COMP=(C${index + 1}${index === 0 ? " DEFDOSE" : ""}${index + 1 === central ? " DEFOBS" : ""})`,
  );
  const combined = study.error === "combined";
  return `$PROBLEM Study ${study.number}
$INPUT ID TIME AMT DV WT AGE SEX CRCL RATE
$DATA study.csv IGNORE=@
$SUBROUTINES ADVAN5
$MODEL ${compartments.join("\n")}
$PK
${pk.join("\n")}
$ERROR
IPRED = A(${central})/VC
Y = IPRED + IPRED*EPS(1)${combined ? " + EPS(2)" : ""}
${thetas.join("\n")}
$OMEGA BLOCK(2) 0.08 0.035 0.06
${isOral(study) ? "$OMEGA 0.12" : ""}
$SIGMA 0.0144 ${combined ? (additiveError * concentration) ** 2 : ""}
$ESTIMATION METHOD=1 INTERACTION
`;
}
