import { recordPlace } from "./check-records.ts";
import { type Dataset, describeRecord, findColumn } from "./dataset.ts";
import { isDose, readEvents } from "./events.ts";
import { InputError } from "./input-error.ts";

/** Refuses a bare dataset that is not doses and observations, subject by subject. */
export function checkStudy(dataset: Dataset, warn: (message: string) => void): void {
  const { individuals, evid, observationCount } = readEvents(dataset, { dosing: true });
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
}
