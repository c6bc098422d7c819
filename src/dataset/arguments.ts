import { createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { FileError } from "../findings/errors.js";
import { canReopen, fileInput, pipeInput, type Input } from "../input/input.js";
import { findInputs } from "./files.js";

export interface FileArguments {
  cwd: string;
  /** Paths and globs; `-` is `stdin`. */
  paths: readonly string[];
  stdin?: AsyncIterable<Uint8Array | string>;
  /** What a program gave in place of a path. */
  given?: Input;
}

/** The files named on a command line. */
export async function inputsOfArguments(args: FileArguments): Promise<{ inputs: Input[]; missing: FileError[] }> {
  const { cwd, paths, stdin } = args;
  const piped = stdin && paths.includes("-") ? [pipeInput(stdin, "stdin")] : [];
  const named = paths.filter((path) => !stdin || path !== "-");
  const { inputs, missing } = await findInputs(cwd, named, "Check the path.");
  return { inputs: [...inputs, ...piped, ...(args.given ? [args.given] : [])], missing };
}

/** Calls `use` with inputs that can be read more than once. A pipe is first copied to a private temporary file. */
export async function withRereadable<T>(inputs: readonly Input[], use: (inputs: Input[]) => Promise<T>): Promise<T> {
  let folder: string | undefined;
  try {
    const copies: Input[] = [];
    for (const input of inputs) {
      if (canReopen(input)) copies.push(input);
      else {
        const path = join((folder ??= mkdtempSync(join(tmpdir(), "flat-input-"))), String(copies.length));
        // A folder or an unreadable file is passed on as it is, so that reading it gives the error.
        const copied = await pipeline(input.open(), createWriteStream(path)).then(
          () => true,
          (error: NodeJS.ErrnoException) => {
            if (error.syscall === "write") throw error;
            return false;
          },
        );
        copies.push(copied ? fileInput(path, input.name) : input);
      }
    }
    return await use(copies);
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
