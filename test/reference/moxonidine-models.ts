import { estimate } from "../../src/engine/estimate.ts";
import { expandSpace } from "../../src/mfl/expand.ts";
import { symbolsOf } from "../../src/mfl/model-features.ts";
import { parseSearchSpace } from "../../src/mfl/parse.ts";
import type { Model } from "../../src/model/model.ts";
import { estimatedParameters, withInitialEstimates } from "../../src/model/parameters.ts";
import { setBlocks } from "../../src/modeling/covariance-blocks.ts";
import { removeIiv } from "../../src/modeling/iiv.ts";
import { addIov, removeIov } from "../../src/modeling/iov.ts";
import { loadModel } from "../../src/nonmem/load.ts";
import { freeEtas } from "../../src/search/iiv-scope.ts";
import { applyIivStrategy, transformationFor } from "../../src/search/structural-candidates.ts";
import { readExpected, referencePath } from "./reference.ts";

export interface Recorded {
  readonly tool: string;
  readonly name: string;
  readonly description: string;
  readonly ofv: number | null;
  readonly nParams: number | null;
  readonly estimates?: Record<string, number> | null;
}

export const recordedRows = (search: string): Recorded[] => readExpected("searches", search).candidates;
export const startOf = (search: string): Model => loadModel(referencePath("searches", search, "base.ctl"));

/** From a description such as `PERIPHERALS(1);LAGTIME(ON)`, with an eta on any delay. */
export function withStructure(start: Model, description: string): Model {
  return description.split(";").reduce((model, text) => {
    const [feature] = expandSpace(parseSearchSpace(text), symbolsOf(model)).filter(({ category }) =>
      text.startsWith(category),
    );
    return applyIivStrategy(transformationFor(feature!)(model), "absorption_delay");
  }, start);
}

const blocksIn = (text: string): string[][] =>
  [...text.matchAll(/\[([^\]]+)\]/g)].map(([, names]) => names!.split(","));

/** From a description such as `[MAT]+[CL,VC]`. */
export function withEtas(model: Model, description: string): Model {
  const blocks = blocksIn(description);
  const gone = freeEtas(model).filter((name) => !blocks.flat().includes(name));
  return setBlocks(removeIiv(model, gone), blocks);
}

/** From `IIV(...);IOV(...)`. The description of the model with every IOV gives them their numbers. */
export function withIov(model: Model, column: string, fullest: string, description: string): Model {
  const all = blocksIn(fullest.split(";")[1]!);
  const [iiv, iov] = description.split(";");
  const gone = all.flat().filter((name) => !blocksIn(iov!).flat().includes(name));
  return withEtas(removeIov(addIov(model, column, all, "explicit"), gone), iiv!);
}

/** The recorded run's model after each step, at arbitrary initial estimates. */
export function moxonidineModels() {
  const start = startOf("moxonidine-amd");
  const structural = withStructure(start, "TRANSITS(1, DEPOT)");
  const iiv = withEtas(structural, "[MAT]+[CL,VC]");
  const fullest = "IIV([MAT]+[CL,VC]);IOV([MAT]+[CL,VC])";
  const iovCandidate = (description: string) => withIov(iiv, "VISI", fullest, description);
  return { start, structural, iiv, iovCandidate, iov: iovCandidate("IIV([MAT]+[CL,VC]);IOV([MAT]+[CL])") };
}

/** The OFV at a row's estimates, which must name exactly the model's estimated parameters. */
export function ofvAt(model: Model, { name, estimates }: Recorded): number {
  const own = estimatedParameters(model).map((parameter) => parameter.name);
  const recorded = Object.keys(estimates ?? {});
  if (own.toSorted().join() !== recorded.toSorted().join()) {
    throw new Error(`${name} has the parameters ${own.join()}, and the record has ${recorded.join()}.`);
  }
  const fit = estimate(withInitialEstimates(model, estimates ?? {}), { evaluate: true });
  if (fit.status === "failed") throw new Error(`${name}: ${fit.reason}`);
  return fit.ofv;
}
