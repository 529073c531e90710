import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** `expected.json` of a recorded fit. */
export interface Expected {
  readonly tier: string;
  readonly method: string;
  readonly evaluationOnly: boolean;
  readonly individuals: number;
  readonly observations: number;
  readonly initialOfv?: number | null;
  readonly ofv: number;
  readonly nonmemSeconds?: number | null;
  readonly gate: readonly ("initial" | "final")[];
  readonly tolerance: number;
}

export interface RecordedFit {
  readonly name: string;
  readonly controlStream: string;
  readonly expected: Expected;
}

export function recordedFits(reference: string): RecordedFit[] {
  const folder = join(reference, "fits");
  return readdirSync(folder)
    .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
    .map((name) => ({
      name,
      controlStream: join(folder, name, "model.ctl"),
      expected: JSON.parse(readFileSync(join(folder, name, "expected.json"), "utf8")),
    }));
}
