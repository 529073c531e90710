import { InputError } from "../data/input-error.ts";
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

/** The compartments, as `$SUBROUTINES` and `$MODEL` declare them. */
export interface Structure {
  /** Absent for ADVAN5 and ADVAN7, whose flows are those that `$PK` names. */
  readonly advan?: Advan;
  /** Present for the ADVANs that take `$DES`. */
  readonly solver?: Omit<Equations, "code">;
  readonly compartments: readonly string[];
  readonly defaultDose: string;
  readonly defaultObservation: string;
  readonly initiallyOff: readonly string[];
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

export function readStructure(subroutines: ControlRecord, model: ControlRecord | undefined): Structure {
  const { place } = subroutines;
  const fail = (problem: string, remedy: string, at = place): never => {
    throw new InputError(problem, { ...at, remedy });
  };
  const chosen = readSubroutines(subroutines);
  const number =
    chosen.get("ADVAN") ?? fail("$SUBROUTINES names no ADVAN.", "Add one, such as ADVAN2 TRANS2.");
  const trans = chosen.get("TRANS") ?? 1;
  const isSolver = [6, 8, 9, 13, 14, 15].includes(number);
  if (number === 5 || number === 7 || isSolver) {
    if (trans !== 1) fail(`ADVAN${number} has no TRANS${trans}.`, "Use TRANS1.");
    const declared = readModel(
      model ?? fail(`ADVAN${number} needs $MODEL.`, "List the compartments in $MODEL."),
    );
    const digits = chosen.get("TOL");
    return isSolver ? { ...declared, solver: { advan: number, ...(digits && { digits }) } } : declared;
  }
  const family = advans.filter((one) => one.advan === number);
  if (family.length === 0) {
    fail(`ADVAN${number} is not supported.`, "Write a linear model with ADVAN1-5, 7, 11 or 12.");
  }
  const valid = family.map((one) => `TRANS${one.trans}`).sort();
  const advan =
    family.find((one) => one.trans === trans) ??
    fail(`ADVAN${number} has no TRANS${trans}.`, `Use ${valid.join(" or ")}.`);
  if (model) fail(`ADVAN${number} takes no $MODEL.`, "Remove $MODEL, or use ADVAN5.", model.place);
  const { compartments } = advan;
  const defaultDose = compartments[0] ?? "CENTRAL";
  return { advan, compartments, defaultDose, defaultObservation: "CENTRAL", initiallyOff: [], place };
}

function readSubroutines(record: ControlRecord): Map<string, number> {
  const chosen = new Map<string, number>();
  for (const option of readOptions(record)) {
    const [, word = "", digits] = /([A-Z]+)=?(\d+)$/.exec(option.text.toUpperCase()) ?? [];
    const name = ["ADVAN", "TRANS", "TOL"].find((full) => word.length >= 3 && full.startsWith(word));
    if (name) chosen.set(name, Number(digits));
    else if (!tolerances.includes(word)) {
      throw unsupportedOption(option, "SUBROUTINES", "Name only an ADVAN and a TRANS, as in ADVAN2 TRANS2.");
    }
  }
  return chosen;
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
  }
  while (declared.length < Math.min(count ?? 0, 999)) declared.push({ name: nextName(), attributes: [] });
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
    place: record.place,
  };
}

function attribute(word: string, option: Option): string {
  const name = optionName({ ...option, name: word }, attributeNames, "MODEL");
  if (name === "EQUILIBRIUM" || name === "EXCLUDE")
    throw unsupportedOption({ ...option, text: name }, "MODEL");
  return name;
}
