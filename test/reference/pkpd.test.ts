import { expect, it } from "vitest";
import type { Fit } from "../../src/model/fit-result.ts";
import { estimatedParameters } from "../../src/model/parameters.ts";
import { restrictObservations } from "../../src/modeling/dependent-variables.ts";
import { loadModel } from "../../src/nonmem/load.ts";
import { structsearch } from "../../workflows/structsearch/tool.ts";
import { runTool } from "../support/run-tool.ts";
import { readExpected, referencePath } from "./reference.ts";

const name = "pheno-structsearch-pkpd";
const expected = readExpected("searches", name);

// Four observations of the response identify no effect model, so those need only do as well as recorded.
it("has the recorded PD candidates of pheno, and fits them at least as well", async () => {
  const pk = restrictObservations(loadModel(referencePath("searches", name, "base.ctl")), [1]);
  const options = { type: "pkpd", "search-space": expected.options.search_space };
  const { candidate, results } = await runTool(structsearch, pk, options);
  const [, baseline] = expected.candidates;
  expect(results.get("baseline_model")).toMatchObject({ ofv: expect.closeTo(baseline.ofv, 1) });
  for (const recorded of expected.candidates.slice(1)) {
    const { model } = candidate(recorded.name);
    expect(model.description).toBe(recorded.description);
    expect(estimatedParameters(model)).toHaveLength(recorded.nParams);
    expect((results.get(recorded.name) as Fit).ofv).toBeLessThan(recorded.ofv + 0.05);
  }
});
