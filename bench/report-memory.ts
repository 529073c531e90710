// Loaded into the measured command with --import. A process's peak includes its worker threads.
import { writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

const reportDescriptor = 3;

if (isMainThread) process.on("exit", () => writeSync(reportDescriptor, `${process.resourceUsage().maxRSS}`));
