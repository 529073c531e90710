import { estimate } from "../../src/engine/estimate.ts";
import { symbol } from "../../src/model/expression.ts";
import type { Model } from "../../src/model/model.ts";
import { estimatedParameters, listParameters } from "../../src/model/parameters.ts";
import { typicalValue } from "../../src/modeling/probe.ts";
import { modelFrom } from "../support/models.ts";

interface Design {
  /** CMT and RATE of the dose on an occasion. */
  readonly dose?: (occasion: number) => readonly [number, number];
  readonly observedIn?: number;
  readonly log?: boolean;
}

/** Five individuals of median weight 70 on two occasions. The earliest sample is at 0.5, the lowest DV is 0.2. */
function study({ dose = () => [0, 0], observedIn = 0, log = false }: Design): string {
  const rows = [1, 2, 3, 4, 5].flatMap((id) =>
    [1, 2].flatMap((occasion) => {
      const start = 24 * (occasion - 1);
      const rest = `${40 + 10 * id},${occasion}`;
      const samples = [0.5, 1.3, 3.1, 7, 12].map((time, index) => {
        const value = [0.9, 1.5, 1.3, 0.6, 0.2][index]! * (1 + ((id * (index + occasion)) % 5) / 10);
        return `${id},${start + time},0,${log ? Math.log(value) : value},${observedIn},0,${rest}`;
      });
      return [`${id},${start},100,0,${dose(occasion).join()},${rest}`, ...samples];
    }),
  );
  return ["ID,TIME,AMT,DV,CMT,RATE,WT,OCC", ...rows].join("\n");
}

export interface Parts extends Design {
  readonly subroutines?: string;
  readonly pk?: string;
  readonly des?: string;
  readonly error?: string;
  readonly thetas?: string;
  readonly omega?: string;
  readonly sigma?: string;
  readonly table?: string;
  /** Further options of `$ESTIMATION`, and any records after it. */
  readonly estimation?: string;
}

/** An oral model with CL 10, V 50 and a mean absorption time of 0.8, but for the parts given. `|` ends a line. */
export function build(parts: Parts = {}): Model {
  const {
    subroutines = "ADVAN2 TRANS2",
    pk = "CL = THETA(1)*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | KA = THETA(3)*EXP(ETA(3)) | S2 = V",
    error = "Y = F + F*EPS(1)",
    thetas = "(0,10) (0,50) (0,1.25)",
    omega = "0.1 0.2 0.3",
    sigma = "0.04",
    table,
    des,
    estimation = "",
  } = parts;
  const text = `$PROBLEM A style | $INPUT ID TIME AMT DV CMT RATE WT OCC | $DATA pk.csv IGNORE=@
    $SUBROUTINES ${subroutines} | $PK | ${pk} | ${des ? `$DES | ${des}` : ""} | $ERROR | ${error} | $THETA ${thetas} | $OMEGA ${omega}
    $SIGMA ${sigma} | $ESTIMATION METHOD=1 INTERACTION ${estimation} | ${table ? `$TABLE ${table} FILE=tab` : ""}`;
  return modelFrom(text.replace(/ *[|\n] */g, "\n"), study(parts));
}

const guarded = "IPREDADJ = IPRED | IF (IPRED.EQ.0) IPREDADJ = 0.002 | Y = IPRED + IPREDADJ*EPS(1)";
const error = `IPRED = F | ${guarded}`;

/** One and the same model, as different people write it. */
export const equivalent = {
  mat: build({
    pk: "CL = THETA(1)*EXP(ETA(1)) | VC = THETA(2)*EXP(ETA(2)) | MAT = THETA(3)*EXP(ETA(3)) | KA = 1/MAT | V = VC",
    error: `IPRED = A(2)/VC | ${guarded}`,
    thetas: "(0,10) ; POP_CL | (0,50) ; POP_VC | (0,0.8) ; POP_MAT",
    omega: "0.1 ; IIV_CL | 0.2 ; IIV_VC | 0.3 ; IIV_MAT",
  }),
  typicalValues: build({
    subroutines: "ADVAN2 TRANS1",
    pk: `TVCL = THETA(1) | TVV = THETA(2) | TVKA = THETA(3) | CL = TVCL*EXP(ETA(1)) | V = TVV*EXP(ETA(2))
      KA = TVKA*EXP(-ETA(3)) | K = CL/V | S2 = V | AUC = 100/CL`,
    error: `IPRED = F | W = IPRED | IF (IPRED.EQ.0) W = 0.002 | IRES = DV - IPRED | IWRES = IRES/W
      Y = IPRED + W*EPS(1)`,
    table: "ID TIME CL KA AUC IPRED IWRES ETA(3)",
  }),
  muReferenced: build({
    pk: `MU_1 = THETA(1) | MU_2 = THETA(2) | MU_3 = THETA(3) | CL = EXP(MU_1 + ETA(1)) | V = EXP(MU_2 + ETA(2))
      MAT = EXP(MU_3 + ETA(3)) | KA = 1/MAT | S2 = V/1000`,
    error: `IPRED = F/1000 | ${guarded}`,
    thetas: [10, 50, 0.8].map(Math.log).join(" "),
    dose: () => [1, 0],
    observedIn: 2,
  }),
  general: build({
    subroutines: "ADVAN5 | $MODEL COMP=(BLOOD,DEFOBS) COMP=(GUT,DEFDOSE)",
    pk: `CLI = THETA(1)*EXP(ETA(1)) | V1 = THETA(2)*EXP(ETA(2)) | TABS = THETA(3)*EXP(ETA(3))
      K21 = 1/TABS | K10 = CLI/V1 | S1 = V1`,
    error,
    thetas: "(0,10) (0,50) (0,0.8)",
  }),
  equations: build({
    subroutines: "ADVAN13 TOL=9 | $MODEL COMP=(GUT,DEFDOSE) COMP=(BLOOD,DEFOBS)",
    pk: "CL = THETA(1)*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | MAT = THETA(3)*EXP(ETA(3)) | A_0(1) = 0",
    des: "CP = A(2)/V | INPUT = A(1)/MAT | DADT(1) = -INPUT | DADT(2) = INPUT - CL*CP",
    error: `IPRED = A(2)/V | ${guarded}`,
    thetas: "(0,10) (0,50) (0,0.8)",
  }),
};

export const styles = {
  ...equivalent,
  microConstants: build({
    subroutines: "ADVAN3 TRANS1",
    pk: "K = THETA(1)*EXP(ETA(1)) | K12 = THETA(2)*EXP(ETA(2)) | K21 = THETA(3)",
    error: "Y = F/50*EXP(EPS(1)) + EPS(2)",
    thetas: "(0,0.2) (0,0.3) (0,0.6)",
    omega: "0.1 0.2",
    sigma: "0.04 0.01",
  }),
  steadyStateVolume: build({
    subroutines: "ADVAN4 TRANS3",
    pk: `CL = THETA(1)*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | KA = THETA(3)*EXP(ETA(3)) | Q = THETA(4)
      VSS = V + THETA(5) | S2 = V`,
    error,
    thetas: "(0,10) (0,50) (0,1.25) (0,5) (0,30)",
  }),
  lagAndOccasions: build({
    pk: `IOV = 0 | IF (OCC.EQ.1) IOV = ETA(4) | IF (OCC.EQ.2) IOV = ETA(5) | CLWT = (WT/70)**THETA(5)
      TVCL = THETA(1)*CLWT | CL = TVCL*EXP(ETA(1)) | V = THETA(2)*WT/70*EXP(ETA(2))
      KA = THETA(3)*EXP(ETA(3) + IOV) | ALAG1 = THETA(4) | F1 = 0.9 | S2 = V`,
    error: `IPRED = F | W = SQRT(THETA(6)**2 + (THETA(7)*IPRED)**2) | Y = IPRED + W*EPS(1)
      IRES = DV - IPRED | IWRES = IRES/W`,
    thetas: "(0,10) (0,50) (0,1.25) (0,0.2) 0.75 (0,0.1) (0,0.2)",
    omega: "BLOCK(2) 0.1 0.05 0.2 | $OMEGA 0.3 | $OMEGA BLOCK(1) 0.05 | $OMEGA BLOCK(1) SAME",
    sigma: "1 FIX",
    table: "ID TIME ALAG1 W IWRES",
  }),
  modelledDuration: build({
    subroutines: "ADVAN1 TRANS2",
    pk: "CL = THETA(1)*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | D1 = THETA(3)*EXP(ETA(3)) | S1 = V",
    error,
    thetas: "(0,10) (0,50) (0,1.6)",
    dose: () => [1, -2],
  }),
  transitChain: build({
    subroutines: "ADVAN5 | $MODEL COMP=(T1,DEFDOSE) COMP=(T2) COMP=(T3) COMP=(CENT,DEFOBS)",
    pk: `CL = THETA(1)*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | MTT = THETA(3)*EXP(ETA(3)) | NN = 2
      KTR = (NN + 1)/MTT | K12 = KTR | K23 = KTR | K34 = KTR | K40 = CL/V | S4 = V`,
    error,
    thetas: "(0,10) (0,50) (0,0.8)",
  }),
  logTransformed: build({
    error: `IPRED = LOG(0.002) | IF (F.GT.0) IPRED = LOG(F) | W = THETA(4) | IWRES = (DV - IPRED)/W
      Y = IPRED + W*EPS(1)`,
    thetas: "(0,10) (0,50) (0,1.25) (0,0.2)",
    sigma: "1 FIX",
    log: true,
  }),
  saturable: build({
    subroutines: "ADVAN6 TOL=9 | $MODEL COMP=(DEPOT,DEFDOSE) COMP=(CENTRAL,DEFOBS) COMP=(TISSUE)",
    pk: `VM = THETA(1)*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | KA = THETA(3)*EXP(ETA(3)) | KM = THETA(4)
      K23 = THETA(5) | K32 = THETA(6) | S2 = V`,
    des: `C = A(2)/V | DADT(1) = -KA*A(1) | DADT(2) = KA*A(1) + K32*A(3) - (K23 + VM/V/(KM + C))*A(2)
      DADT(3) = K23*A(2) - K32*A(3)`,
    error,
    thetas: "(0,20) (0,50) (0,1.25) (0,2) (0,0.1) (0,0.3)",
  }),
  censored: build({
    error: `IPRED = F | W = SQRT(THETA(4)**2 + (THETA(5)*IPRED)**2) | LOQ = 0.3 | IWRES = 0
      IF (DV.GE.LOQ) THEN | F_FLAG = 0 | Y = IPRED + W*EPS(1) | IWRES = (DV - IPRED)/W
      ELSE | F_FLAG = 1 | DUM = (LOQ - IPRED)/W | Y = PHI(DUM) | MDVRES = 1 | ENDIF`,
    thetas: "(0,10) (0,50) (0,1.25) (0,0.1) (0,0.2)",
    sigma: "1 FIX",
    estimation: "LAPLACE",
    table: "ID TIME IWRES",
  }),
  infusedAndOral: build({
    pk: `CL = THETA(1)*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2)) | KA = THETA(3)*EXP(ETA(3)) | F1 = THETA(4)
      S2 = V`,
    error,
    thetas: "(0,10) (0,50) (0,1.25) (0,0.7,1)",
    dose: (occasion) => (occasion === 1 ? [2, 250] : [1, 0]),
    observedIn: 2,
  }),
};

/** The objective function at the initial estimates. */
export function ofv(model: Model): number {
  const fit = estimate(model, { evaluate: true });
  if (fit.status === "failed") throw new Error(fit.reason);
  return fit.ofv;
}

export const typical = (model: Model, variable: string): number => typicalValue(model, symbol(variable));
export const parameterCount = (model: Model): number => estimatedParameters(model).length;
export const initials = (model: Model): Record<string, number> =>
  Object.fromEntries(listParameters(model).map(({ name, init }) => [name, init]));
export const tabled = (model: Model): string[] =>
  model.tables.flatMap(({ items }) => items.map((item) => ("name" in item ? item.name : item.kind)));
