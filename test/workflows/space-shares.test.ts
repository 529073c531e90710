import { expect, it } from "vitest";
import { shareOfSpace } from "../../workflows/rounds/space-shares.ts";

const both = ["modelsearch", "iivsearch"];
const shares = (text: string, tools = both) => tools.map((tool) => shareOfSpace(text, tool, tools));

it("gives each step its part of a strategy's search space", () => {
  expect(shares("LAGTIME(ON);LET(X,CL);IIV(@X,EXP)")).toEqual(["LAGTIME(ON)", "IIV([CL],[EXP])"]);
  expect(shares("lagtime(*)")).toEqual(["lagtime(*)", undefined]);
  expect(shares("IIV?(@PK,EXP)")).toEqual([undefined, "IIV?(@PK,EXP)"]);
});

it("drops nothing that no step would take", () => {
  expect(shares("LAGTIME(ON);IIV(CL,EXP)", ["modelsearch"])).toEqual(["LAGTIME(ON);IIV(CL,EXP)"]);
  expect(shares("IIV(CL,EXP);ALLOMETRY(WT,70)")[0]).toBe("ALLOMETRY(WT,70)");
});
