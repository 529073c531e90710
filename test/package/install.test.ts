import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, it } from "vitest";

const scratch = mkdtempSync(join(tmpdir(), "amd-install-"));
afterAll(() => rmSync(scratch, { recursive: true }));

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

const sources = {
  "npm pack": () => {
    const [{ filename }] = JSON.parse(run(".", "npm", "pack", "--json", "--pack-destination", scratch));
    return join(scratch, filename);
  },
  // This one installs the last commit, not the working tree.
  "a git URL": () => `git+${pathToFileURL(process.cwd())}`,
};

it.each(Object.keys(sources))(
  "runs the main job when installed from %s",
  { timeout: 1_200_000 },
  (source) => {
    const project = mkdtempSync(join(scratch, "project-"));
    writeFileSync(join(project, "package.json"), "{}");
    run(project, "npm", "install", sources[source]());
    const model = "node_modules/amd-runner/examples/oral/base.ctl";
    const output = run(
      project,
      "node_modules/.bin/amd",
      "run",
      "--model",
      model,
      "--strategy",
      "SIR",
      "--seed",
      "1",
      "--json",
    );
    expect(JSON.parse(output).final.features).toBe(
      "ABSORPTION(FO);ELIMINATION(FO);TRANSITS(3,NODEPOT);PERIPHERALS(1)",
    );
  },
);
