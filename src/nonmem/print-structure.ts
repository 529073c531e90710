import { findColumn } from "../data/dataset.ts";
import type { System } from "../model/compartments.ts";
import type { Model } from "../model/model.ts";
import type { Kinetics } from "./choose-advan.ts";
import { claimName } from "./free-name.ts";
import { recordLines } from "./lines.ts";

/** The highest TOL at which the engine works as it does without one. */
const usualDigits = 7;

/** `$SUBROUTINES`, and `$MODEL` for the ADVANs that take it. */
export function printStructure({ dataset }: Model, system: System, kinetics: Kinetics): string[] {
  const { advan, solver, order, defaultDose } = kinetics;
  const { digits, otherOptions = [] } = system.equations ?? {};
  // NONMEM finds the steady state of ADVAN10 by a search, which needs a tolerance.
  const needsDigits = solver !== undefined || (advan?.advan === 10 && findColumn(dataset, "SS"));
  const subroutines = recordLines("SUBROUTINES", [
    ...(solver ? [`ADVAN${solver}`] : [`ADVAN${advan?.advan ?? 5}`, `TRANS${advan?.trans ?? 1}`]),
    ...(digits || needsDigits ? [`TOL=${digits ?? usualDigits}`] : []),
    ...otherOptions,
  ]);
  if (advan) return subroutines;
  const taken = new Set<string>();
  const compartments = order.map((name) => {
    const isOff = system.compartments.find((one) => one.name === name)?.initiallyOff;
    const isDosed = name === defaultDose || system.doses.some(({ compartment }) => compartment === name);
    const attributes = [
      claimName(name.toUpperCase().replace(/\W/g, "_"), taken),
      ...(name === defaultDose ? ["DEFDOSE"] : []),
      ...(name === system.defaultObservation ? ["DEFOBSERVATION"] : []),
      // With both, NONMEM lets an observation turn the compartment off, as it does for its own output.
      ...(isOff ? ["INITIALOFF", ...(isDosed ? [] : ["NODOSE"])] : []),
    ];
    return `  COMP=(${attributes.join(" ")})`;
  });
  return [...subroutines, "$MODEL", ...compartments];
}
