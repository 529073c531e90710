import { valuesOn } from "./analytes.ts";
import { recordPlace } from "./check-records.ts";
import { type Dataset, findColumn } from "./dataset.ts";
import { isDose, readEvents } from "./events.ts";
import { InputError } from "./input-error.ts";

const modelTypes = "--modeltype pkpd, drug_metabolite or tmdd";

/** Refuses observations of several kinds, unless such are expected and DVID tells them apart. */
export function checkAnalytes(dataset: Dataset, missingValue: number, expectsSeveral: boolean): void {
  const { observed } = readEvents(dataset, { dosing: true });
  const refuse = (name: string, values: readonly number[], remedy: string, of = ""): never => {
    throw new InputError(`The observations${of} are of several kinds: ${name} is ${values.join(", ")}.`, {
      ...(dataset.source && { file: dataset.source.file }),
      remedy,
    });
  };
  const ids = findColumn(dataset, "DVID");
  const dvids = valuesOn(dataset, "DVID", observed).filter((value) => value !== missingValue);
  const isSeveral = dvids.length > 1;
  if (isSeveral && !expectsSeveral) {
    const remedy = `To model them together, give ${modelTypes}. For the drug alone, remove the other rows, or set MDV to 1 on them.`;
    refuse("DVID", dvids, remedy);
  }
  const unnumbered =
    ids?.findIndex((id, at) => observed[at] === 1 && !(Number.isInteger(id) && id > 0)) ?? -1;
  if (isSeveral && unnumbered >= 0) {
    const id = ids?.[unnumbered];
    throw new InputError(`This observation has ${id === missingValue ? "no DVID" : `the DVID ${id}`}.`, {
      ...recordPlace(dataset, unnumbered),
      remedy: "Give the drug's concentrations DVID 1, and the other kinds of observation 2, 3 and so on.",
    });
  }

  // The other variables are predicted by their DVID, whatever their CMT.
  const ofDrug = observed.map((isObserved, at) => (!isSeveral || ids?.[at] === dvids[0] ? isObserved : 0));
  const compartments = valuesOn(dataset, "CMT", ofDrug).filter((value) => value && value !== missingValue);
  if (compartments.length < 2 || followsDoses(dataset, ofDrug)) return;
  const numbering = `Number the kinds in ${ids ? "the" : "a"} column DVID, with 1 for the drug's concentrations`;
  const remedy = expectsSeveral
    ? `${numbering}.`
    : `A start model is for one drug's concentrations. Remove the other rows, or set MDV to 1 on them. ${numbering}, and give ${modelTypes}, to model them together.`;
  refuse("CMT", compartments, remedy, isSeveral ? ` with DVID ${dvids[0]}` : "");
}

/** Whether CMT on an observation only repeats that of the dose before it. */
function followsDoses(dataset: Dataset, observed: Uint8Array): boolean {
  const { individuals, evid } = readEvents(dataset, { dosing: true });
  const cmt = findColumn(dataset, "CMT");
  return individuals.every(({ start, end }) => {
    let dosed: number | undefined;
    for (let record = start; record < end; record++) {
      if (isDose(evid[record])) dosed = cmt?.[record];
      else if (observed[record] && dosed !== undefined && cmt?.[record] !== dosed) return false;
    }
    return true;
  });
}
