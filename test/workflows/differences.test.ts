import { expect, test } from "vitest";
import type { Model } from "../../src/model/model.ts";
import { differences } from "../../workflows/differences.ts";
import { smallStudy } from "../support/small-study.ts";

const plan = { strategy: null, steps: [{ label: "retries", tool: "retries", options: { fraction: 0.1 } }] };

function between(before: Model, now: Model): string[] {
  // The earlier one has been through the database.
  const stored = { ...JSON.parse(JSON.stringify({ ...before, dataset: null })), dataset: before.dataset };
  return differences({ plan, seed: 1, model: stored }, { plan, seed: 1, model: now });
}

function withMixture(share: number): Model {
  return smallStudy((text) =>
    text
      .replace("S2 = V", "IF (MIXNUM.EQ.2) CL = 2*CL\nS2 = V")
      .replace("$ERROR", `$MIX\nNSPOP = 2\nP(1) = ${share}\nP(2) = 1 - ${share}\n$ERROR`),
  );
}

function withPrior(mean: number): Model {
  return smallStudy((text) =>
    text
      .replace("$PK", "$PRIOR NWPRI\n$PK")
      .replace("$ESTIMATION", `$THETAP ${mean} FIX\n$THETAPV 1 FIX\n$ESTIMATION`),
  );
}

function withEtas(IIV_CL: number): Model {
  return { ...smallStudy(), initialEtas: { individuals: [{ IIV_CL }] } };
}

function withSimulation(count: number): Model {
  return smallStudy(
    (text) =>
      `${text.replace("INTER", "INTER MSFO=msf")}$PROBLEM Simulation\n$INPUT ID TIME AMT DV\n` +
      `$DATA study.csv IGNORE=@ REWIND\n$MSFI msf\n$SIMULATION (1) ONLYSIM NSUB=${10 * count}\n`,
  );
}

test.each([
  ["$MIX", withMixture],
  ["$PRIOR", withPrior],
  ["$ETAS or $PHIS", withEtas],
  ["later $PROBLEM", withSimulation],
])("a change in %s alone makes it another run", (part, model) => {
  expect(between(model(0.3), model(0.3))).toEqual([]);
  expect(between(model(0.3), model(0.4))).toEqual([`the model's ${part} has changed`]);
});

test("a changed option is told with both values", () => {
  const before = { plan, seed: 1, model: smallStudy() };
  const steps = plan.steps.map((step) => ({ ...step, options: { fraction: 0.2 } }));
  expect(differences(before, { ...before, plan: { ...plan, steps } })).toEqual([
    "fraction of retries was 0.1 and is now 0.2",
  ]);
});
