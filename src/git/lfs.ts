import { statSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import { quietly } from "../findings/file-errors.js";
import { shellWord } from "../findings/words.js";
import type { Objects } from "./objects.js";
import type { Remedy } from "./unreadable.js";

/** What Git stores in place of a file that Git LFS keeps. */
export interface LfsPointer {
  oid: string;
  size: number;
}

const POINTER_BYTES = 1024;
const POINTER = /^version https:\/\/git-lfs\.\S+\r?\noid sha256:([0-9a-f]{64})\r?\nsize (\d+)\s*$/;

export function parseLfsPointer(blob: Buffer): LfsPointer | undefined {
  const match = blob.length < POINTER_BYTES ? POINTER.exec(blob.toString("latin1")) : null;
  return match ? { oid: match[1]!, size: Number(match[2]) } : undefined;
}

/** The local file that has a pointer's content, if it has been fetched. Git LFS need not be installed. */
export async function lfsFile(objects: Objects, { oid, size }: LfsPointer): Promise<string | undefined> {
  const storage = (await objects.ask("config", "lfs.storage")) || "lfs";
  const folder = resolve(await objects.gitFolder("--git-common-dir"), storage, "objects");
  const file = join(folder, oid.slice(0, 2), oid.slice(2, 4), oid);
  return quietly(() => statSync(file))?.size === size ? file : undefined;
}

/** How to fetch the content of a file, and of its neighbours of the same kind. `path` is from the top of `objects`. */
export async function lfsRemedy(objects: Objects, commit: string, path: string): Promise<Remedy> {
  // A comma separates patterns, so it and the wildcards are matched by `?`.
  const folder = posix.dirname(path).replace(/[,*[\]\\]/g, "?");
  const include = shellWord(posix.join(folder, `*${posix.extname(path)}`));
  const command = `${objects.command} lfs fetch --include=${include} --exclude= ${shellWord(await objects.remote())}`;
  return { advice: "Fetch the content from Git LFS", command, operands: [commit] };
}
