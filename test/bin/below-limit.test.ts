import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { estimate } from "../../src/engine/estimate.ts";
import { loadModel } from "../../src/nonmem/load.ts";
import { censoredModel, censoredStudy } from "../support/censored-study.ts";
import { scratchFolders } from "../support/scratch.ts";
import { amd, amdJson } from "./amd.ts";

const scratch = scratchFolders();

interface Results {
  readonly steps: readonly { readonly tool: string }[];
  readonly final: { readonly ofv: number; readonly summary: { readonly residualError: string } };
}

const strategy = `search-space: PERIPHERALS(0..1)
steps: [structural, iivsearch, { residual: { max-iter: 1, groups: 2 } }, iovsearch, allometry, covariates]
retries-strategy: final
`;

it.each(["m1", "m3", "m4", "m5", "m6", "m7"])(
  "runs every step under %s, and exports what it fitted",
  async (method) => {
    const folder = scratch();
    writeFileSync(join(folder, "pk.csv"), censoredStudy(10));
    writeFileSync(join(folder, "steps.yaml"), strategy);
    const flags = `--data pk.csv --strategy steps.yaml --occasion OCC --context run --lloq-method ${method}`;
    const { steps, final } = await amdJson<Results>(folder, "run", ...flags.split(" "));
    expect(steps.map(({ tool }) => tool).join(" ")).toBe(
      "start modelsearch iivsearch ruvsearch iovsearch allometry covsearch retries",
    );
    expect(/with (M\d)/.exec(final.summary.residualError)?.[1]).toBe({ m3: "M3", m4: "M4" }[method]);
    const exported = loadModel(join(folder, "run", "final.ctl"));
    expect(estimate(exported, { evaluate: true })).toMatchObject({ ofv: expect.closeTo(final.ofv, 2) });
  },
);

it("takes the options in check and in a single tool", async () => {
  const folder = scratch();
  writeFileSync(
    join(folder, "pk.csv"),
    censoredStudy(10, () => "0"),
  );
  writeFileSync(join(folder, "base.ctl"), censoredModel);
  const flags = "--model base.ctl --lloq-method m3 --lloq-limit 0.6".split(" ");
  expect((await amd(folder, "check", ...flags)).stdout).toMatch(/\d+ of 120 observations/);
  const { final } = await amdJson<Results>(folder, "iivsearch", ...flags);
  expect(final.summary.residualError).toMatch(/with M3/);
});
