import { measure } from "./measure.ts";
import { recordedFits } from "./validation/recorded-fits.ts";

const leastRatio = 100;

/** Times the `adpo-*` fits, each in a fresh process, against NONMEM's recorded seconds. True when the target is met. */
export function reportOdeSpeed(reference: string): boolean {
  console.log(
    "\nSaturable elimination, one core. NONMEM's seconds were recorded on other, unknown hardware.",
  );
  const ratios = recordedFits(reference)
    .filter(({ name }) => name.startsWith("adpo-"))
    .map(({ name, controlStream, expected }) => {
      const { seconds } = measure<{ seconds: number }>(["fit", controlStream]).output;
      const ratio = (expected.nonmemSeconds ?? Number.NaN) / seconds;
      console.log(
        `  ${name}: ${seconds.toFixed(2)} s against ${expected.nonmemSeconds} s, ${ratio.toFixed(0)} times`,
      );
      return ratio;
    });
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  const met = mean >= leastRatio;
  console.log(
    `  Geometric mean ${mean.toFixed(0)} times. Target of ${leastRatio}: ${met ? "met" : "MISSED"}`,
  );
  return met;
}
