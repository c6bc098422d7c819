// Runs the test files that it is given in this one process, for scripts/test.js.
import { resolve } from "node:path";
import { run } from "uvu/run";

await run(process.argv.slice(2).map((name) => ({ name, file: resolve(name) })));
