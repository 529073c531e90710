import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolders } from "../support/scratch.ts";
import { studyData, studyModel } from "../support/small-study.ts";
import { amd, amdJson, withStudy } from "./amd.ts";

const scratch = scratchFolders();

function withData(): string {
  const folder = withStudy(scratch());
  const [header, ...rows] = readFileSync("examples/renal/renal.csv", "utf8").trim().split("\n");
  const withOccasion = rows.map((row) => `${row},${Number(row.split(",")[1]) > 3 ? 2 : 1}`);
  writeFileSync(join(folder, "pk.csv"), [`${header},OCC`, ...withOccasion].join("\n"));
  return folder;
}

const folder = withData();
const check = (...flags: string[]) =>
  amdJson(folder, "check", "--data", "pk.csv", "--occasion", "OCC", ...flags);
const labels = (steps): string => steps.map(({ tool }) => tool).join(" ");

test("says what it understood, and writes nothing", async () => {
  const { code, stdout } = await amd(
    folder,
    "check",
    "--data",
    "pk.csv",
    "--occasion",
    "occ",
    "--context",
    "run",
  );
  expect(code).toBe(0);
  expect(stdout).toMatch(/40 individuals, 400 observations, 40 doses/);
  expect(stdout).toMatch(
    /Route +oral\n +Continuous +WT, CRCL, AGE\n +Categorical +SEX\n +Body weight +WT\n +Occasion +OCC/,
  );
  expect(stdout).toMatch(/Expect \d+ to \d+ fits/);
  expect(readdirSync(folder).sort()).toEqual(["base.ctl", "pk.csv", "study.csv"]);
});

describe("the roles", () => {
  test("follow the options, in any letter case", async () => {
    const { roles, steps } = await check(
      "--covariates",
      "age,sex",
      "--continuous",
      "sex",
      "--allometric-variable",
      "crcl",
    );
    expect(roles.covariates).toEqual([
      { name: "AGE", kind: "continuous" },
      { name: "SEX", kind: "continuous" },
    ]);
    expect(steps.find(({ tool }) => tool === "allometry").options["allometric-variable"]).toBe("CRCL");
  });

  test("are no more than a search space names, when it has no symbol for them", async () => {
    const { roles } = await check("--search-space", "COVARIATE?(CL,CRCL,EXP)");
    expect(roles.covariates).toEqual([{ name: "CRCL", kind: "continuous" }]);
  });

  test("follow a datainfo, unless it is to be ignored", async () => {
    const other = withData();
    const types = { ID: "id", TIME: "idv", AMT: "dose", DV: "dv", AGE: "covariate" };
    const columns = "ID,TIME,AMT,DV,WT,CRCL,AGE,SEX,OCC".split(",").map((name) => ({
      name,
      type: types[name] ?? "unknown",
      scale: "ratio",
      ...(name === "WT" && { descriptor: "body weight" }),
    }));
    writeFileSync(join(other, "pk.datainfo"), JSON.stringify({ columns }));
    const { roles } = await amdJson(other, "check", "--data", "pk.csv");
    expect(roles).toMatchObject({ covariates: [{ name: "AGE" }], allometricVariable: "WT" });
    const { skipped } = await amdJson(other, "check", "--data", "pk.csv", "--ignore-datainfo-fallback");
    expect(labels(skipped)).toContain("allometry covsearch");
  });

  test("of a step in a strategy file give way to a flag", async () => {
    const other = withData();
    writeFileSync(join(other, "my.yaml"), "steps:\n  - allometry: { allometric-variable: AGE }");
    const variable = async (...flags: string[]) =>
      (await amdJson(other, "check", "--data", "pk.csv", "--strategy", "my.yaml", ...flags)).steps[0].options[
        "allometric-variable"
      ];
    expect([await variable(), await variable("--allometric-variable", "WT")]).toEqual(["AGE", "WT"]);
  });

  test("that no step reads draw a warning", async () => {
    expect((await check("--strategy", "SIR")).warnings).toContainEqual(
      expect.stringMatching(/--occasion has no effect/),
    );
  });
});

describe("the steps", () => {
  test.each([
    [["--occasion", "none"], "iovsearch", /--occasion/],
    [["--allometric-variable", "none"], "allometry", /--allometric-variable/],
    [["--search-space", "ALLOMETRY(WT,70)"], "allometry", /ALLOMETRY/],
    [["--covariates", "none"], "covsearch", /--covariates/],
  ])("with %j lack %s and its retries", async (flags, tool, reason) => {
    const { steps, skipped } = await check(...flags);
    expect(skipped).toEqual([{ tool, reason: expect.stringMatching(reason) }]);
    expect(steps).toHaveLength(10);
  });

  test("of reevaluation end with the variability and the residual error again", async () => {
    const { steps } = await check("--strategy", "Reevaluation", "--retries-strategy", "final");
    expect(labels(steps)).toBe(
      "modelsearch iivsearch ruvsearch iovsearch allometry covsearch rerun_iivsearch rerun_ruvsearch retries",
    );
    expect(steps[6].options["iiv-strategy"]).toBe("no_add");
  });

  test("cannot have two allometric variables", async () => {
    const flags = ["--search-space", "ALLOMETRY(WT)", "--allometric-variable", "WT"];
    expect(await amd(folder, "check", "--data", "pk.csv", ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("given twice"),
    });
  });

  test("are announced when one can explode, with the way out", async () => {
    const { warnings } = await check("--search-space", "ABSORPTION(FO);LAGTIME([OFF,ON]);PERIPHERALS(0..2)");
    expect(warnings).toContainEqual(
      expect.stringMatching(/^iivsearch may take up to \d+ fits.*correlation-algorithm/),
    );
    expect((await check()).warnings).toEqual([]);
  });
});

test("a modelled duration is absorption, unless the route is said to be iv", async () => {
  const other = scratch();
  const model = studyModel
    .replace("AMT DV", "AMT DV RATE")
    .replace("ADVAN2", "ADVAN1")
    .replace("KA =", "D1 =");
  const [header, ...rows] = studyData.trim().split("\n");
  const data = [`${header},RATE`, ...rows.map((row) => `${row},${row.endsWith(",100,0") ? -2 : 0}`)];
  writeFileSync(join(other, "base.ctl"), model);
  writeFileSync(join(other, "study.csv"), data.join("\n"));
  const space = async (...flags: string[]) =>
    (await amdJson(other, "check", "--model", "base.ctl", ...flags)).steps[0].options["search-space"];
  expect(await space()).toContain("TRANSITS");
  expect(await space("--administration", "iv")).toBe("ELIMINATION(FO);PERIPHERALS(0..2)");
});

test("a folder that has an output's name is refused before the fit", async () => {
  const other = withStudy(scratch());
  mkdirSync(join(other, "out", "model.ctl"), { recursive: true });
  expect(await amd(other, "fit", "base.ctl", "--out", "out")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/model.ctl: This is a folder/),
  });
});
