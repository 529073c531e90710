import { plainName, synonyms } from "./column-names.ts";
import { decodeText } from "./decode.ts";
import { InputError } from "./input-error.ts";
import type { TextFile } from "./rows.ts";
import { isSasTransport, readSasTransport } from "./sas-transport.ts";
import { readBytes } from "./text-file.ts";
import { csvText } from "./typed-cells.ts";
import { isZipArchive, readWorkbook, type Worksheet } from "./workbook.ts";

type Warn = (message: string) => void;

/** A bare dataset as delimited text. Its content tells the format, whatever the extension is. */
export function readTableFile(file: string, warn: Warn): TextFile {
  const bytes = readBytes(file, "data file");
  if (isSasTransport(bytes)) return { file, text: csvText(readSasTransport(bytes, file)) };
  if (!isZipArchive(bytes)) return { file, text: decodeText(bytes, file) };

  const { rows, hiddenRow, uncalculated } = chooseSheet(readWorkbook(bytes, file), file, warn);
  if (uncalculated) {
    throw new InputError(`${uncalculated} has a formula that was never calculated.`, {
      file,
      remedy: "Open the workbook in a spreadsheet program, and save it.",
    });
  }
  if (hiddenRow) warn(`${file}, line ${hiddenRow}: Hidden rows are read too. Delete those to leave out.`);
  return { file, text: csvText(rows) };
}

function chooseSheet(sheets: readonly Worksheet[], file: string, warn: Warn): Worksheet {
  const tables = sheets.filter(hasDatasetHeader);
  if (tables.length > 1) {
    const names = tables.map(({ name }) => JSON.stringify(name)).join(", ");
    throw new InputError(`The sheets ${names} could each be the dataset.`, {
      file,
      remedy: "Hide or delete all but one of them.",
    });
  }
  const sheet = tables[0] ?? sheets[0];
  if (!sheet)
    throw new InputError("The workbook is empty.", { file, remedy: "Check that it is the right one." });
  if (sheets.length > 1)
    warn(`${file}: Of ${sheets.length} sheets, only ${JSON.stringify(sheet.name)} is read.`);
  return sheet;
}

/** Three of the four columns suffice, so that a sheet with one misnamed is not passed over for an older one. */
function hasDatasetHeader({ rows }: Worksheet): boolean {
  return rows.slice(0, 100).some((row = []) => {
    const names = row.flatMap((cell) => plainName(cell ?? ""));
    const found = Object.entries(synonyms).filter(([label, patterns]) =>
      names.some((name) => name === label || patterns.some((pattern) => pattern.test(name))),
    );
    return found.length >= 3;
  });
}
