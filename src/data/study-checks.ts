import { recordPlace } from "./check-records.ts";
import { type Dataset, describeRecord, findColumn } from "./dataset.ts";
import { isDose, readEvents } from "./events.ts";
import { InputError } from "./input-error.ts";

/** Refuses a bare dataset that is not the doses and concentrations of one drug, subject by subject. */
export function checkStudy(dataset: Dataset, missingValue: number, warn: (message: string) => void): void {
  const { individuals, evid, observed, observationCount } = readEvents(dataset, { dosing: true });
  const file = dataset.source && { file: dataset.source.file };
  if (!evid.some(isDose)) {
    throw new InputError("The dataset has no doses.", {
      ...file,
      remedy: "A dose is a row with its amount in AMT, and with EVID 1 if there is such a column.",
    });
  }
  if (observationCount === 0) {
    throw new InputError("The dataset has no observations.", {
      ...file,
      remedy: "An observation is a row with a number in DV, and with AMT, EVID and MDV at 0.",
    });
  }

  const off = findColumn(dataset, "CMT")?.findIndex((number) => number < 0) ?? -1;
  if (off >= 0) {
    throw new InputError("CMT is negative, and switching a compartment off is not supported.", {
      ...recordPlace(dataset, off),
      remedy: "Remove the row. To empty all compartments, use EVID 3.",
    });
  }

  const seen = new Set<number>();
  const recurring = individuals.filter(({ id }) => seen.size === seen.add(id).size);
  const stray = recurring.find(({ start, end }) => !evid.subarray(start, end).some(isDose));
  if (stray) {
    throw new InputError(`ID ${stray.id} comes back after other subjects, apart from its doses.`, {
      ...recordPlace(dataset, stray.start),
      remedy: "Sort the rows by ID, and then by TIME.",
    });
  }
  if (recurring[0]) {
    const { id, start } = recurring[0];
    warn(
      `${describeRecord(dataset, start)}: ID ${id} comes back after other subjects, and counts as a new one.`,
    );
  }

  const onObservations = (name: string): number[] => [
    ...new Set(findColumn(dataset, name)?.filter((value, at) => observed[at] && value !== missingValue)),
  ];
  const kinds = {
    DVID: onObservations("DVID"),
    CMT: followsDoses(dataset) ? [] : onObservations("CMT").filter(Boolean),
  };
  for (const [name, values] of Object.entries(kinds)) {
    if (values.length < 2) continue;
    throw new InputError(`The observations are of several kinds: ${name} is ${values.join(", ")}.`, {
      ...file,
      remedy:
        "A start model is for one drug's concentrations. Remove the other rows, or set MDV to 1 on them.",
    });
  }
}

/** Whether CMT on an observation only repeats that of the dose before it. */
function followsDoses(dataset: Dataset): boolean {
  const { individuals, evid, observed } = readEvents(dataset, { dosing: true });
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
