import { InputError } from "../../../src/data/input-error.ts";
import { partOf } from "../../../src/mfl/operations.ts";
import { parseSearchSpace } from "../../../src/mfl/parse.ts";
import type { Model } from "../../../src/model/model.ts";
import { administrationOf } from "../../../src/modeling/administration.ts";
import { allowsFirstPass } from "../../../src/modeling/metabolite.ts";
import { metaboliteOf } from "../../../src/modeling/metabolite-structure.ts";
import type { StructsearchOptions } from "../options.ts";

export interface MetaboliteSpace {
  /** In the order written. Empty when the input has a metabolite. */
  readonly modes: readonly ("BASIC" | "PSC")[];
  /** The numbers of peripherals, ascending. Empty when the space leaves them alone. */
  readonly counts: readonly number[];
}

function defaultSpace(model: Model): string {
  const peripherals = "PERIPHERALS(0..1,MET)";
  if (metaboliteOf(model)) return peripherals;
  const isAbsorbed = administrationOf(model) !== "iv" && allowsFirstPass(model);
  return `METABOLITE(${isAbsorbed ? "[PSC,BASIC]" : "BASIC"});${peripherals}`;
}

export function metaboliteSpace(options: StructsearchOptions, model: Model): MetaboliteSpace {
  const { features, statements } = parseSearchSpace(options["search-space"] ?? defaultSpace(model));
  const stray = [...features, ...statements].find((each) => partOf(each) !== "metabolite");
  if (stray) {
    throw new InputError(`${stray.category} is no feature of a metabolite as it is written here.`, {
      remedy: "The search space of drug_metabolite takes METABOLITE(...) and PERIPHERALS(..., MET).",
    });
  }
  const modes = features.flatMap((feature) => (feature.category === "METABOLITE" ? feature.mode : []));
  const counts = features.flatMap((feature) => (feature.category === "PERIPHERALS" ? feature.count : []));
  const present = metaboliteOf(model);
  if (present && modes.length > 0) {
    throw new InputError(`The model has a metabolite already, in compartment ${present.name}.`, {
      remedy: "Search only its peripherals, as with PERIPHERALS(0..1,MET).",
    });
  }
  if (!present && modes.length === 0) {
    throw new InputError("The model has no metabolite, and the search space adds none.", {
      remedy: "Add METABOLITE(BASIC), or METABOLITE([BASIC,PSC]) for an oral drug.",
    });
  }
  const others = counts.filter((count) => count !== present?.peripherals.length);
  return { modes, counts: others.sort((a, b) => a - b) };
}
