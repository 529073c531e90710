import { expect, test } from "vitest";
import { type FitMemory, fitOnce } from "../../src/fitting/fit-once.ts";
import type { FitResult } from "../../src/model/fit-result.ts";
import { FakeFitter } from "../support/fake-fitter.ts";
import { smallStudy } from "../support/small-study.ts";

function emptyMemory(): FitMemory {
  const results = new Map<string, FitResult>();
  return { get: (key) => results.get(key), put: (key, result) => void results.set(key, result) };
}

test("equal requests share one fit, whether it is under way or stored", async () => {
  const fitter = new FakeFitter();
  const memory = emptyMemory();
  const fit = fitOnce(fitter, memory);
  const first = fit(smallStudy());
  const meanwhile = fit({ ...smallStudy(), name: "twin" });
  const result = await first.result;
  const later = fitOnce(fitter, memory)(smallStudy());

  expect([first, meanwhile, later].map((request) => request.isReused)).toEqual([false, true, true]);
  expect([await meanwhile.result, await later.result, memory.get(first.key)]).toEqual([
    result,
    result,
    result,
  ]);
  expect(fitter.requests).toHaveLength(1);
});

test("a fitter's own breakdown is not remembered as a result", async () => {
  const memory = emptyMemory();
  const broken = new FakeFitter(() => {
    throw new Error("No threads.");
  });
  const request = fitOnce(broken, memory)(smallStudy());
  await expect(request.result).rejects.toThrow("No threads.");
  expect(memory.get(request.key)).toBeUndefined();
});
