#!/usr/bin/env node
import { run } from "./run.js";

// A closed pipe, as with `| head`, is not an error and must not change the exit code.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE" || error.code === "ERR_STREAM_DESTROYED") return;
    if (stream === process.stdout) process.stderr.write(`flat: cannot write the result (${error.code}).\n`);
    process.exit(2);
  });
}

void run(process.argv.slice(2), {
  cwd: process.cwd(),
  env: process.env,
  // Touching process.stdin opens it, so only a command that reads it does.
  stdin: { [Symbol.asyncIterator]: () => process.stdin[Symbol.asyncIterator]() },
  stdout: {
    isTTY: process.stdout.isTTY,
    columns: process.stdout.columns,
    write: (text) => process.stdout.write(text),
    send: (text) => new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error))),
  },
  stderr: process.stderr,
}).then((code) => (process.exitCode = code));
