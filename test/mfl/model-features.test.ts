import { expect, it } from "vitest";
import { expandSpace } from "../../src/mfl/expand.ts";
import { featuresInMfl, symbolsOf } from "../../src/mfl/model-features.ts";
import { parseSearchSpace } from "../../src/mfl/parse.ts";
import { addLagTime } from "../../src/modeling/lag-time.ts";
import { setPeripherals } from "../../src/modeling/peripherals.ts";
import { modelFrom } from "../support/models.ts";
import { smallStudy } from "../support/small-study.ts";

const model = setPeripherals(addLagTime(smallStudy()), 1);

it("writes a model's features, leaving out what it lacks", () => {
  expect(featuresInMfl(model)).toBe("ABSORPTION(FO);ELIMINATION(FO);LAGTIME(ON);PERIPHERALS(1)");
});

it("has none for a model without compartments", () => {
  const text =
    "$PROB\n$INPUT ID DV\n$DATA d.csv\n$PRED\nY = THETA(1) + ETA(1) + EPS(1)\n$THETA 1\n$OMEGA 1\n$SIGMA 1\n$EST";
  expect(featuresInMfl(modelFrom(text, "1,2\n1,3\n2,4\n"))).toBe("");
});

it.each([
  ["IIV", "CL V"],
  ["PK", "CL KA MDT QP1 V VP1"],
  ["PD", ""],
  ["ABSORPTION", "KA MDT"],
  ["DISTRIBUTION", "QP1 V VP1"],
  ["ELIMINATION", "CL"],
])("resolves @%s to %j", (symbol, names) => {
  const features = expandSpace(parseSearchSpace(`IIV(@${symbol},EXP)`), symbolsOf(model));
  expect(features.map((feature) => "parameter" in feature && feature.parameter).join(" ")).toBe(names);
});
