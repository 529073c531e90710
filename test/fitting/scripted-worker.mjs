import { parentPort, threadId } from "node:worker_threads";

// Does what the model's name says, and otherwise reports what it was sent.
parentPort.on("message", ({ definition, dataset }) => {
  if (definition.name === "throw") throw new Error("out of luck");
  if (definition.name === "exit") process.exit(3);
  if (definition.name === "throw null") throw null;
  const hoard = [];
  while (definition.name === "hoarding") hoard.push(new Array(1000).fill(0.5));
  while (definition.name === "hang");
  parentPort.postMessage({ threadId, gotDataset: dataset !== undefined });
});
parentPort.postMessage("ready");
