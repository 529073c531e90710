import { parentPort } from "node:worker_threads";
import type { Dataset } from "../data/dataset.ts";
import type { Job, Reply } from "./fit-thread.ts";
import { performFit } from "./perform-fit.ts";

const datasets = new Map<string, Dataset>();

function reply(message: Reply): void {
  parentPort?.postMessage(message);
}

parentPort?.on("message", ({ definition, settings, datasetHash, dataset, forget }: Job) => {
  if (forget) datasets.delete(forget);
  if (dataset) datasets.set(datasetHash, dataset);
  const known = datasets.get(datasetHash);
  if (!known) throw new Error(`The thread was never sent the dataset ${datasetHash}.`);
  reply(performFit({ ...definition, dataset: known }, settings));
});

reply("ready");
