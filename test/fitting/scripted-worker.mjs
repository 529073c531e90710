import { parentPort, threadId } from "node:worker_threads";

// Does what the model's name says, and otherwise reports what it was sent.
parentPort.on("message", ({ definition, dataset }) => {
  if (definition.name === "throw") throw new Error("out of luck");
  if (definition.name === "exit") process.exit(3);
  while (definition.name === "hang");
  parentPort.postMessage({ threadId, gotDataset: dataset !== undefined });
});
parentPort.postMessage("ready");
