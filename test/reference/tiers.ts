import { expect, it } from "vitest";
import { compare } from "../../bench/validation/compare.ts";
import { recordedFits } from "../../bench/validation/recorded-fits.ts";
import { referencePath } from "./reference.ts";

/** These take minutes. `npm run validate` runs them, and the ungated cases. */
const slow = ["ddmore-219", "ddmore-280"];

/** Each tier has a test file of its own, so that they run side by side. */
export function testTier(tier: string, leastCases: number): void {
  const gated = recordedFits(referencePath()).filter(
    ({ expected }) => expected.tier === tier && expected.gate.length > 0,
  );
  it(`finds the gated ${tier} cases`, () => {
    expect(gated.length).toBeGreaterThanOrEqual(leastCases);
  });
  it.each(gated.filter(({ name }) => !slow.includes(name)))("$name agrees with NONMEM", (recorded) => {
    expect(compare(recorded).faults).toEqual([]);
  });
}
