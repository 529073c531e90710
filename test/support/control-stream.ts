const records = {
  PROBLEM: "Oral study",
  INPUT: "ID TIME AMT DV WT",
  DATA: "pk.csv IGNORE=@",
  SUBROUTINES: "ADVAN2 TRANS2",
  PK: "\nCL = THETA(1)*EXP(ETA(1))\nV = THETA(2)\nKA = THETA(3)\nS2 = V",
  ERROR: "\nY = F + F*EPS(1)",
  THETA: "(0,2) (0,20) (0,1.5)",
  OMEGA: "0.1",
  SIGMA: "0.04",
  ESTIMATION: "METHOD=1 INTERACTION",
};

export type RecordChanges = Readonly<Record<string, string | null>>;

export const basePk = records.PK;

export const baseData = "ID,TIME,AMT,DV,WT\n1,0,100,.,70.5\n1,2,0,3.5,70.5\n2,0,100,.,62\n2,8,0,2.25,62\n";

/** A small oral model with some records replaced, appended or, by null, left out. */
export function controlStream(changes: RecordChanges = {}): string {
  return Object.entries<string | null>({ ...records, ...changes })
    .flatMap(([name, text]) => (text === null ? [] : `$${name} ${text}\n`))
    .join("");
}
