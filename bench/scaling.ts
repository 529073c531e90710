import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Measured, measure } from "./measure.ts";
import { simulateStudy } from "./recovery/simulate-study.ts";
import type { Study } from "./recovery/studies.ts";

const mostGrowth = 12;

const study: Study = {
  number: 1,
  input: "FO",
  peripherals: 0,
  design: "sparse",
  covariate: null,
  error: "proportional",
  units: { amount: 1, time: 1, concentration: 1 },
};

/** Times a whole SIR run on 1,000 and on 10,000 subjects. True when neither time nor memory grows too much. */
export function reportScaling(): boolean {
  console.log(
    "\nSIR from the CSV of a sparse oral study, over a lag and a peripheral compartment, two workers",
  );
  const [small, large] = [run(1000), run(10_000)];
  const [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
  const met = time <= mostGrowth && memory <= mostGrowth;
  console.log(
    `  ${time.toFixed(1)} times the time and ${memory.toFixed(1)} times the memory. Target of ${mostGrowth}: ${met ? "met" : "MISSED"}`,
  );
  return met;
}

function run(subjects: number): Measured<unknown> {
  const folder = mkdtempSync(join(tmpdir(), "amd-scaling-"));
  try {
    const data = join(folder, "study.csv");
    writeFileSync(data, simulateStudy(study, subjects).csv);
    const measured = measure<{ fits: { run: number } }>([
      ...[
        "run",
        "--data",
        data,
        "--strategy",
        "SIR",
        "--retries-strategy",
        "skip",
        "--jobs",
        "2",
        "--seed",
        "1",
      ],
      ...["--search-space", "ABSORPTION(FO);LAGTIME([OFF,ON]);PERIPHERALS(0..1)"],
    ]);
    const { seconds, megabytes, output } = measured;
    console.log(
      `  ${subjects} subjects: ${output.fits.run} fits, ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`,
    );
    return measured;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
