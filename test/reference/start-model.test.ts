import { expect, it } from "vitest";
import { columnRoles } from "../../src/data/infer-roles.ts";
import { loadBareDataset } from "../../src/data/load-dataset.ts";
import { estimate } from "../../src/engine/estimate.ts";
import { administrationOf } from "../../src/modeling/administration.ts";
import { createStartModel } from "../../src/modeling/start-model.ts";
import { readExpected, referencePath } from "./reference.ts";

const load = (...parts: string[]) => loadBareDataset(referencePath("searches", ...parts));
const names = (data: ReturnType<typeof load>, kind: string) =>
  columnRoles(data)
    .roles.covariates.flatMap((each) => (each.kind === kind ? each.name : []))
    .join(" ");

it("reaches NONMEM's fit of the moxonidine start model from the CSV alone", () => {
  const data = load("moxonidine-amd", "moxo_sim_data.csv");
  const { inputs, steps } = readExpected("searches", "moxonidine-amd");
  expect(estimate(createStartModel(data).model)).toMatchObject({
    ofv: expect.closeTo(steps[0].ofv, 3),
    observations: inputs.observations,
  });
  expect(names(data, "continuous")).toBe("AGE WT CRCL RF");
  expect(names(data, "categorical")).toBe("SEX NYHA COMP ACE DIG DIU");
});

it("reads phenobarbital as sparse intravenous data, dosed by weight", () => {
  const data = load("pheno-allometry", "pheno.dta");
  const { model } = createStartModel(data);
  expect(administrationOf(model)).toBe("iv");
  expect(estimate(model)).toMatchObject({ termination: "converged" });
  expect(names(data, "continuous")).toBe("WGT APGR");
  expect(columnRoles(data).roles.bodyWeight).toBe("WGT");
});

it("reads a datainfo that Pharmpy wrote", () => {
  const data = load("mox2-covsearch", "mox_simulated_normal.csv");
  expect([names(data, "continuous"), names(data, "categorical")]).toEqual(["AGE WT CLCR", "SEX"]);
});
