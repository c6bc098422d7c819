// A worker does not inherit the loader of the thread that starts it.
import { register } from "tsx/esm/api";

register();
await import("../../src/dataset/threads/worker.ts");
