import { parentPort } from "node:worker_threads";
import { perform, type Reply, type Task } from "./tasks.js";

let queue: Promise<void> = Promise.resolve();

parentPort?.on("message", (task: Task) => {
  queue = queue
    .then(() => perform(task))
    .then(
      (result): Reply => ({ result }),
      (error: Error): Reply => ({ error }),
    )
    .then((reply) => parentPort!.postMessage(reply));
});
