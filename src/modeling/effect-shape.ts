import type { EffectForm } from "./effect-forms.ts";
import { near } from "./probe.ts";

/** An effect against the amount that drives it. */
export type Curve = (x: number) => number;

const tolerance = 1e-4;

/** The form of a curve, in any unit of its driver. Undefined if it is flat, or of none of the forms. */
export function recogniseForm(curve: Curve): EffectForm | undefined {
  const atZero = curve(0);
  const change: Curve = (x) => curve(x) - atZero;
  // A steep power overflows early, and has reached its plateau by then.
  const top = [1e60, 1e30, 1e20, 1e12, 1e8, 1e5].map(change).find(Number.isFinite);
  if (!top) return undefined;
  if (near(change(1e-40), top, 1e-12)) return "STEP";
  const [low, middle, high] = [change(1e20), change(1e25), change(1e30)];
  if (near(middle, 1e5 * low, 1e-9) && near(high, 1e5 * middle, 1e-9)) return "LINEAR";
  if (Math.abs(high - middle) > 0.01 * Math.abs(high) && near(high - middle, middle - low, tolerance))
    return "LOGLIN";

  // The log odds of a sigmoid's share of its plateau are a line in log x, and its slope is the exponent.
  let [below, above] = [-60, 60];
  for (let round = 0; round < 24; round++) {
    const between = (below + above) / 2;
    if (change(Math.exp(between)) / top < 0.5) below = between;
    else above = between;
  }
  const [first = 0, second = 0, third = 0] = [-1, 0, 0.5].map((step) => {
    const share = change(Math.exp(below + step)) / top;
    return Math.log(share / (1 - share));
  });
  const exponent = second - first;
  if (!(exponent > 0 && Math.abs(second) < 0.01 && near(exponent, 2 * (third - second), tolerance)))
    return undefined;
  return near(exponent, 1, tolerance) ? "EMAX" : "SIGMOID";
}
