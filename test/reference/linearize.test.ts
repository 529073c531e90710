import { expect, it } from "vitest";
import { findColumn } from "../../src/data/dataset.ts";
import { loadModel } from "../../src/nonmem/load.ts";
import { linearize } from "../../workflows/linearize/tool.ts";
import { runTool } from "../support/run-tool.ts";
import { recordedCases } from "./reference.ts";

const recorded = (name: string) =>
  loadModel(
    recordedCases("fits")
      .find((each) => each.name === name)!
      .path("model.ctl"),
  );

it("tabulates for pheno the derivatives that NONMEM did", async () => {
  const theirs = recorded("pheno-linearized-boxcox").dataset;
  const { selected } = await runTool(linearize, recorded("pheno-base"), {});
  for (const name of "OPRED D_EPS1 D_ETA1 D_ETA2 OETA1 OETA2 D_EPSETA1_1 D_EPSETA1_2".split(" ")) {
    const [own, other] = [findColumn(selected.model.dataset, name)!, findColumn(theirs, name)!];
    expect(own).toHaveLength(other.length);
    const size = Math.max(...other.map(Math.abs));
    // NONMEM's estimates have three significant digits.
    expect(Math.max(...own.map((value, row) => Math.abs(value - other[row]!))) / size, name).toBeLessThan(
      1e-3,
    );
  }
});
