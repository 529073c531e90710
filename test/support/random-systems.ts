import fc from "fast-check";
import { modelFrom } from "./models.ts";

/** Few values, so that rates often coincide, exactly or all but exactly. */
const rate = fc
  .tuple(fc.constantFrom(0.4, 1, 2.5), fc.constantFrom(0, 0, 1e-12, 1e-8, 1e-5, 1e-3, 0.03, 0.4))
  .map(([value, offset]) => value * (1 + offset));

export const systems = fc.record({
  transits: fc.constantFrom(0, 0, 1, 2, 4, 11),
  depot: fc.boolean(),
  peripherals: fc.integer({ min: 0, max: 3 }),
  extra: fc.constantFrom("none", "none", "metabolite", "recycling", "peripheral exit"),
  rates: fc.array(rate, { minLength: 12, maxLength: 12 }),
  input: fc.constantFrom("bolus", "infusion", "modelled rate", "modelled duration"),
  duration: fc.constantFrom(0.37, 2.9, 9.1),
  lag: fc.constantFrom(0, 0.23, 1.61, 8.17),
  regimen: fc.constantFrom("single", "additional", "steady state"),
});

export const interval = 7;
export const bioavailability = 0.8;
export const samplingTimes = [0.05, 0.5, 1.3, 3.1, 6.6, 7.4, 11.2, 16.7];

/** The flows as `[from, to, index of the rate]`. The dose goes into compartment 0. */
export function layOut({ transits, depot, peripherals, extra }) {
  const central = transits + (depot ? 1 : 0);
  const flows = Array.from({ length: central }, (_, from) => [from, from + 1, from < transits ? 0 : 1]);
  flows.push([central, -1, 2]);
  let size = central + 1;
  for (let p = 0; p < peripherals; p++, size++)
    flows.push([central, size, 3 + 2 * p], [size, central, 4 + 2 * p]);
  if (extra === "peripheral exit" && peripherals > 0) flows.push([size - 1, -1, 9]);
  if (extra === "metabolite") flows.push([central, size, 9], [size, -1, 10]);
  if (extra === "recycling") flows.push([central, size, 9], [size, 0, 10]);
  return { flows, central, size: size + (extra === "metabolite" || extra === "recycling" ? 1 : 0) };
}

/** Etas 1 to 3 act on the rates in turn, 4 on the lag, 5 on the input and 6 on the bioavailability. */
export function systemModel(system) {
  const { flows, central, size } = layOut(system);
  const { input, duration, lag, regimen, rates } = system;
  const dataRate = {
    bolus: 0,
    infusion: (100 * bioavailability) / duration,
    "modelled rate": -1,
    "modelled duration": -2,
  }[input];
  const repeats = regimen === "single" ? "0,0,0" : `${interval},2,${regimen === "steady state" ? 1 : 0}`;
  return modelFrom(
    `$PROBLEM random system
$INPUT ID TIME AMT RATE II ADDL SS DV
$DATA data.csv
$SUBROUTINES ADVAN5
$MODEL ${Array.from({ length: size }, (_, i) => `COMP=(C${i + 1}${i === 0 ? " DEFDOSE" : ""}${i === central ? " DEFOBS" : ""})`).join("\n")}
$PK
${rates.map((_, i) => `RATE${i}X = THETA(${i + 1})*EXP(ETA(${(i % 3) + 1}))`).join("\n")}
${flows.map(([from, to, index]) => `K${from + 1}T${to + 1} = RATE${index}X`).join("\n")}
ALAG1 = ${lag}*EXP(ETA(4))
D1 = ${duration}*EXP(ETA(5))
R1 = ${(100 * bioavailability) / duration}*EXP(ETA(5))
F1 = ${bioavailability}*EXP(ETA(6))
$ERROR
Y = F + A(${size}) + (1 + F)*EPS(1)
$THETA ${rates.join("\n")}
$OMEGA 0.1 0.1 0.1 0.1 0.1 0.1
$SIGMA 0.1
$ESTIMATION METHOD=1 INTERACTION`,
    [`1,0,100,${dataRate},${repeats},0`, ...samplingTimes.map((time) => `1,${time},0,0,0,0,0,1`)].join("\n"),
  );
}
