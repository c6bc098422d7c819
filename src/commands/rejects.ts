import { closeSync, mkdirSync, openSync, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { UsageError } from "../findings/errors.js";
import { rejectedRows, type RejectSearch } from "../dataset/rejects.js";

/** Guards the files that a command reads against a slip in the name of its output. */
export function refuseOverwrite(cwd: string, output: string, inputs: readonly string[]): void {
  const identity = (path: string): string | undefined => {
    const stats = statSync(resolve(cwd, path), { throwIfNoEntry: false, bigint: true });
    return stats && `${stats.dev}:${stats.ino}`;
  };
  const target = identity(output);
  if (target && inputs.some((input) => identity(input) === target)) {
    throw new UsageError(`${output} is one of this command's inputs, and would be overwritten.`, "Name another file.");
  }
}

/** Writes the failing rows as JSON Lines, and returns their count. With none, the file is emptied. */
export async function writeRejects(cwd: string, file: string, search: RejectSearch): Promise<number> {
  let descriptor: number | undefined;
  let count = 0;
  try {
    mkdirSync(dirname(resolve(cwd, file)), { recursive: true });
    descriptor = openSync(resolve(cwd, file), "w");
    for await (const rejects of rejectedRows(search)) {
      writeFileSync(descriptor, rejects.map((reject) => `${JSON.stringify(reject)}\n`).join(""));
      count += rejects.length;
    }
    return count;
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    throw syscall
      ? new UsageError(`Cannot write ${file} (${code}).`, "Give --rejects a file that can be written.")
      : error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
