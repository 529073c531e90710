import { expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { estimatedParameters, withInitialEstimates } from "../../src/model/parameters.ts";
import { restrictObservations } from "../../src/modeling/dependent-variables.ts";
import { loadModel } from "../../src/nonmem/load.ts";
import { structsearch } from "../../workflows/structsearch/tool.ts";
import { runTool } from "../support/run-tool.ts";
import { readExpected, referencePath } from "./reference.ts";

const name = "pheno-structsearch-metabolite";
const expected = readExpected("searches", name);

it("has the recorded metabolite models of pheno, and fits them at least as well", async () => {
  const drug = restrictObservations(loadModel(referencePath("searches", name, "base.ctl")), [1]);
  const options = { type: "drug_metabolite", "search-space": expected.options.search_space };
  const { candidate, results } = await runTool(structsearch, drug, options);
  for (const { name, ofv, nParams, estimates } of expected.candidates.slice(1)) {
    const { model } = candidate(name);
    const { sigma, POP_QP1, POP_VP1, ...shared } = estimates;
    const recorded = { ...shared, sigma_M: sigma, POP_QPM1: POP_QP1, POP_VPM1: POP_VP1 };
    expect(estimatedParameters(model)).toHaveLength(nParams);
    expect(estimate(withInitialEstimates(model, recorded), { evaluate: true })).toMatchObject({
      ofv: expect.closeTo(ofv, 4),
    });
    expect(results.get(name)).toSatisfy((fit) => fit.ofv < ofv + 0.05);
  }
});
