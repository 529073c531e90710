import { expect, it } from "vitest";
import { saturableStudies } from "../../bench/recovery/model-types/saturable.ts";
import { featuresInMfl } from "../../src/mfl/model-features.ts";
import { parseSearchSpace } from "../../src/mfl/parse.ts";
import { setElimination } from "../../src/modeling/elimination.ts";
import { structuralMultiplicity } from "../../src/search/modified-bic.ts";
import { structuralRestarts } from "../../src/search/restarts.ts";
import { modelsearch } from "../../workflows/modelsearch/tool.ts";
import { modelFrom } from "../support/models.ts";
import { runTool, script, scriptedFit } from "../support/run-tool.ts";
import { smallStudy } from "../support/small-study.ts";

const [oral, mixed] = saturableStudies;

const linear = (route: "oral" | "iv", csv: string) =>
  modelFrom(
    `$PROBLEM Linear\n$INPUT ID TIME AMT DV DVID\n$DATA pk.csv IGNORE=@
$SUBROUTINES ADVAN${route === "oral" ? 2 : 1} TRANS2
$PK\nCL = THETA(1)*EXP(ETA(1))\nVC = THETA(2)*EXP(ETA(2))\nV = VC
${route === "oral" ? "MAT = THETA(3)*EXP(ETA(3))\nKA = 1/MAT\nS2" : "S1"} = V
$ERROR\nY = F + F*EPS(1)\n$THETA (0,6) ; POP_CL\n(0,45) ; POP_VC
${route === "oral" ? "(0,1) ; POP_MAT\n$OMEGA 0.1" : "$OMEGA"} 0.1 0.1\n$SIGMA 0.09\n$ESTIMATION METHOD=1 INTERACTION`,
    csv,
  );

it.each([
  ["oral", oral!],
  ["iv", mixed!],
] as const)("finds the elimination of the %s study, with estimates near the truth", async (route, study) => {
  const start = linear(route, study.simulate(18, 1).csv);
  const { selected, warnings } = await runTool(modelsearch, start, {
    "search-space": "ELIMINATION([FO,MM,MIX-FO-MM])",
  });
  const { model, result } = selected;
  expect(study.misses({ bic: 0, features: featuresInMfl(model), estimates: result.estimates })).toEqual([]);
  expect(warnings.join()).not.toContain("falls with the dose");
});

it("suggests saturable elimination where clearance falls with the dose, and only there", async () => {
  const { csv } = mixed!.simulate(18, 1);
  const options = { "search-space": "PERIPHERALS(0)" };
  const told = async (data: string) =>
    (await runTool(modelsearch, linear("iv", data), options)).warnings.join();
  expect(await told(csv)).toMatch(/falls with the dose.*ELIMINATION\(\[FO,MM,MIX-FO-MM\]\)/);
  // The same profiles, scaled to doses that have nothing to do with their shapes.
  const rows = csv
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(",").map(Number));
  const unrelated = rows.map(([id, time, amt, dv, dvid]) => {
    const factor = [50, 200, 800][Math.floor((id! - 1) / 6)]! / [50, 200, 800][(id! - 1) % 3]!;
    return [id, time, amt! * factor, dv! * factor, dvid].join();
  });
  expect(await told(unrelated.join("\n"))).not.toContain("falls with the dose");
});

const model = smallStudy();

it("builds every new feature, and combines none that clash", async () => {
  const space = "ABSORPTION([FO,WEIBULL]);LAGTIME(*);TRANSITS([0,N],*);ELIMINATION([FO,ZO])";
  const { candidates } = await runTool(
    modelsearch,
    model,
    { "search-space": space, algorithm: "exhaustive" },
    script({}),
  );
  const forms = ["WEIBULL);E", "FO);E;LAGTIME(ON)", "FO);E;TRANSITS(N,DEPOT)", "FO);E;TRANSITS(N,NODEPOT)"];
  const expected = ["FO", "ZO"].flatMap((kind) =>
    forms.map((form) => `ABSORPTION(${form.replace(";E", `;ELIMINATION(${kind})`)}`),
  );
  expect(candidates.map((each) => featuresInMfl(each.model)).sort()).toEqual(
    [...expected, "ABSORPTION(FO);ELIMINATION(ZO)"].sort(),
  );
});

it("counts eliminations for the mBIC", () => {
  const { offered, used } = structuralMultiplicity(parseSearchSpace("ELIMINATION(*)").features);
  expect(offered).toBe(3);
  const kinds = ["FO", "ZO", "MM", "MIX-FO-MM"] as const;
  expect(kinds.map((kind) => used(setElimination(model, kind)))).toEqual([0, 1, 1, 2]);
});

it("restarts mixed elimination from its parent with the new pathway nearly off", () => {
  const parent = { model, result: scriptedFit(model, 100) };
  const child = setElimination(model, "MIX-FO-MM");
  const [restart] = structuralRestarts(parent, child);
  expect(restart?.estimates.POP_CLMM).toBeCloseTo(child.thetas.at(-2)!.init / 1000, 12);
  expect(restart?.estimates).not.toHaveProperty("POP_KM");
  expect(structuralRestarts(parent, setElimination(model, "MM"))).toEqual([]);
});
