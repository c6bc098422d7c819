import { createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { FileError } from "../findings/errors.js";
import { fileSource, streamSource } from "../input/input.js";
import type { Source } from "../input/format.js";
import { findSources } from "./files.js";

export interface Inputs {
  cwd: string;
  /** Paths and globs; `-` is `stdin`. */
  paths: readonly string[];
  stdin?: AsyncIterable<Uint8Array | string>;
}

/** The files named on a command line. */
export async function inputSources({
  cwd,
  paths,
  stdin,
}: Inputs): Promise<{ sources: Source[]; missing: FileError[] }> {
  const piped = stdin && paths.includes("-") ? [streamSource(stdin, "stdin")] : [];
  const named = paths.filter((path) => !stdin || path !== "-");
  const { sources, missing } = await findSources(cwd, named, "Check the path.");
  return { sources: [...sources, ...piped], missing };
}

/** Lends `use` sources that can be read more than once: a pipe is first copied to a private temporary file. */
export async function withRereadable<T>(
  sources: readonly Source[],
  use: (sources: Source[]) => Promise<T>,
): Promise<T> {
  let folder: string | undefined;
  try {
    const copies: Source[] = [];
    for (const source of sources) {
      if (source.path) copies.push(source);
      else {
        const path = join((folder ??= mkdtempSync(join(tmpdir(), "flat-input-"))), String(copies.length));
        // A folder or an unreadable file is left for the reader to explain.
        const copied = await pipeline(source.open(), createWriteStream(path)).then(
          () => true,
          (error: NodeJS.ErrnoException) => {
            if (error.syscall === "write") throw error;
            return false;
          },
        );
        copies.push(copied ? fileSource(path, source.name) : source);
      }
    }
    return await use(copies);
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
