import { InputError } from "../data/input-error.ts";
import { checkLimit } from "../data/limits.ts";
import type { Equations } from "../model/compartments.ts";
import { type Advan, advans } from "./advans.ts";
import { claimName } from "./free-name.ts";
import { words } from "./keywords.ts";
import {
  listItems,
  type Option,
  optionName,
  readOptions,
  unsupportedOption,
  wholeNumber,
} from "./options.ts";
import type { ControlRecord, FilePlace } from "./records.ts";

type Solver = Omit<Equations, "code">;

/** The compartments, as `$SUBROUTINES` and `$MODEL` declare them. */
export interface Structure {
  /** Absent for ADVAN5 and ADVAN7, whose flows are those that `$PK` names. */
  readonly advan?: Advan;
  /** Present for the ADVANs that take `$DES`. */
  readonly solver?: Solver;
  /** What ADVAN10 is told about accuracy, if anything. */
  readonly tolerances?: Solver;
  readonly compartments: readonly string[];
  readonly defaultDose: string;
  readonly defaultObservation: string;
  readonly initiallyOff: readonly string[];
  /** NOOFF */
  readonly alwaysOn: readonly string[];
  /** NODOSE */
  readonly undosed: readonly string[];
  readonly place: FilePlace;
}

interface Declared {
  readonly name: string;
  readonly attributes: readonly string[];
}

const tolerances = words("TOL ATOL SSTOL SSATOL TOLC ATOLC SSTOLC SSATOLC");
const attributeNames = words("DEFDOSE DEFOBSERVATION NODOSE NOOFF INITIALOFF EQUILIBRIUM EXCLUDE");
const modelOptions = ["COMPARTMENT", "NCOMPARTMENTS NCOMPS NCM", "NPARAMETERS NPARAMS"].concat(
  words("NEQUILIBRIUM LINK I_SS"),
);

export function readStructure(
  subroutines: ControlRecord,
  model: ControlRecord | undefined,
  des?: ControlRecord,
): Structure {
  const { place } = subroutines;
  const fail = (problem: string, remedy: string, at = place): never => {
    throw new InputError(problem, { ...at, remedy });
  };
  const { chosen, otherOptions } = readSubroutines(subroutines);
  const number =
    chosen.get("ADVAN") ?? fail("$SUBROUTINES names no ADVAN.", "Add one, such as ADVAN2 TRANS2.");
  const trans = chosen.get("TRANS") ?? 1;
  const isSolver = [6, 8, 9, 13, 14, 15].includes(number);
  const family = advans.filter((one) => one.advan === number);
  if (family.length === 0 && number !== 5 && number !== 7 && !isSolver) {
    fail(`ADVAN${number} is not supported.`, "Use one of ADVAN1 to ADVAN15.");
  }
  if (des && !isSolver) {
    fail(`ADVAN${number} takes no $DES.`, "Remove $DES, or use ADVAN13 with a TOL and $MODEL.", des.place);
  }
  const digits = chosen.get("TOL");
  const accuracy = { ...(digits && { digits }), ...(otherOptions.length > 0 && { otherOptions }) };
  if (number === 5 || number === 7 || isSolver) {
    if (trans !== 1) fail(`ADVAN${number} has no TRANS${trans}.`, "Use TRANS1.");
    const declared = readModel(
      model ?? fail(`ADVAN${number} needs $MODEL.`, "List the compartments in $MODEL."),
    );
    return isSolver ? { ...declared, solver: { advan: number, ...accuracy } } : declared;
  }
  const valid = family.map((one) => `TRANS${one.trans}`).sort();
  const advan =
    family.find((one) => one.trans === trans) ??
    fail(`ADVAN${number} has no TRANS${trans}.`, `Use ${valid.join(" or ")}.`);
  if (model) fail(`ADVAN${number} takes no $MODEL.`, "Remove $MODEL, or use ADVAN5.", model.place);
  const { compartments } = advan;
  const defaultDose = compartments[0] ?? "CENTRAL";
  return {
    advan,
    compartments,
    defaultDose,
    defaultObservation: "CENTRAL",
    initiallyOff: [],
    alwaysOn: compartments.filter((name) => name !== "DEPOT"),
    undosed: [],
    ...(number === 10 && Object.keys(accuracy).length > 0 && { tolerances: accuracy }),
    place,
  };
}

function readSubroutines(record: ControlRecord): { chosen: Map<string, number>; otherOptions: string[] } {
  const chosen = new Map<string, number>();
  const otherOptions: string[] = [];
  for (const option of readOptions(record)) {
    // ADVAN=8, ADVAN=ADVAN8 and SUBROUTINE=ADVAN8 all say ADVAN8.
    const text = option.text.toUpperCase().replace(/^(?:SUB[A-Z]*|ADVAN|TRANS|SS)=(?=[A-Z])/, "");
    const [, word = "", digits] = /^([A-Z]+)=?(\d+)$/.exec(text) ?? [];
    const name = ["ADVAN", "TRANS", "TOL"].find((full) => word.length >= 3 && full.startsWith(word));
    if (name) chosen.set(name, Number(digits));
    else if (tolerances.includes(word)) otherOptions.push(`${word}=${digits}`);
    // SSn names the steady-state routine, which follows from the ADVAN, and DP the precision, which is double.
    else if (word !== "SS" && !/^(?:DP|DOUBLE)$/.test(text)) {
      throw unsupportedOption(option, "SUBROUTINES", "Name only an ADVAN, a TRANS and tolerances.");
    }
  }
  return { chosen, otherOptions };
}

function readModel(record: ControlRecord): Structure {
  const declared: Declared[] = [];
  const taken = new Set<string>();
  const nextName = (given?: string): string =>
    claimName(given?.toUpperCase() ?? `COMP${declared.length + 1}`, taken);
  let count: number | undefined;
  for (const option of readOptions(record)) {
    const name = optionName(option, modelOptions, "MODEL");
    if (name === "COMPARTMENT") {
      const listed = listItems(option.value ?? "");
      const unnamed = /^(?:DEFDOS|DEFOBS|NODOS|NOOFF|INITIALOFF)/i.test(listed[0] ?? "");
      const label = unnamed ? undefined : listed.shift();
      declared.push({ name: nextName(label), attributes: listed.map((word) => attribute(word, option)) });
    } else if (name === "NCOMPARTMENTS") count = wholeNumber(option);
    else if (name !== "NPARAMETERS" && option.value !== "0") throw unsupportedOption(option, "MODEL");
    checkLimit("compartments", Math.max(declared.length, count ?? 0), "compartments", {
      ...option.place,
      remedy: "Use fewer.",
    });
  }
  while (declared.length < (count ?? 0)) declared.push({ name: nextName(), attributes: [] });
  const [first] = declared;
  if (!first || declared.length !== (count ?? declared.length)) {
    throw new InputError(`$MODEL lists ${declared.length} compartments${count ? `, not ${count}` : ""}.`, {
      ...record.place,
      remedy: "Write one COMP=(NAME) for each.",
    });
  }
  const having = (wanted: string): Declared[] => declared.filter((one) => one.attributes.includes(wanted));
  const dosable = declared.filter((one) => !one.attributes.includes("NODOSE"));
  const dose = having("DEFDOSE")[0] ?? dosable.find((one) => one.name === "DEPOT") ?? dosable[0];
  const observed = having("DEFOBSERVATION")[0] ?? declared.find((one) => one.name === "CENTRAL");
  return {
    compartments: declared.map((one) => one.name),
    defaultDose: (dose ?? first).name,
    defaultObservation: (observed ?? first).name,
    initiallyOff: having("INITIALOFF").map((one) => one.name),
    alwaysOn: having("NOOFF").map((one) => one.name),
    undosed: having("NODOSE").map((one) => one.name),
    place: record.place,
  };
}

function attribute(word: string, option: Option): string {
  const name = optionName({ ...option, name: word }, attributeNames, "MODEL");
  if (name === "EQUILIBRIUM" || name === "EXCLUDE")
    throw unsupportedOption({ ...option, text: name }, "MODEL");
  return name;
}
