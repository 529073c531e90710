/** In the order in which a search tries them after QSS. */
export const tmddTypes = ["QSS", "FULL", "CR", "IB", "CRIB", "WAGNER", "MMAPP"] as const;
export type TmddType = (typeof tmddTypes)[number];

export const observationKinds = ["drug", "drug_tot", "target", "target_tot", "complex"] as const;
export type ObservationKind = (typeof observationKinds)[number];

/** The DVID of each kind that the data hold. */
export type DvTypes = { readonly [Kind in ObservationKind]?: number | undefined };

export const tmddParameters = {
  FULL: ["R_0", "KINT", "KON", "KOFF", "KDEG"],
  IB: ["R_0", "KINT", "KON", "KDEG"],
  CR: ["R_0", "KINT", "KON", "KOFF"],
  CRIB: ["R_0", "KINT", "KON"],
  QSS: ["R_0", "KINT", "KDC", "KDEG"],
  WAGNER: ["R_0", "KINT", "KM"],
  MMAPP: ["R_0", "KINT", "KM", "KDEG"],
} as const;
export type TmddParameter = (typeof tmddParameters)[TmddType][number];

/** The kinds in the order of their DVIDs. Without any, all observations are of the free drug. */
export function observedKinds(dvTypes: DvTypes = {}): { kind: ObservationKind; dvid: number }[] {
  const given = observationKinds.flatMap((kind) => {
    const dvid = dvTypes[kind];
    return dvid === undefined ? [] : [{ kind, dvid }];
  });
  return given.length > 0 ? given.sort((a, b) => a.dvid - b.dvid) : [{ kind: "drug", dvid: 1 }];
}

/** A constant target cannot be fitted to measured ones, and MMAPP neglects the complex. */
export function canPredict(type: TmddType, kind: ObservationKind): boolean {
  if (type === "MMAPP") return kind !== "complex";
  return !kind.startsWith("target") || tmddParameters[type].some((name) => name === "KDEG");
}
