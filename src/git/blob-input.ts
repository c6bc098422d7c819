import { closeSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bufferInput, fileInput, type Input } from "../input/input.js";
import { runGitSync, startGit } from "./process.js";
import { contentIn, missingObject, type TreeEntry } from "./tree.js";

/** A larger blob is streamed. A smaller one is not worth a process of its own. */
const MOST_HELD_BYTES = 4 << 20;

async function* streamed(entry: TreeEntry, name: string): AsyncGenerator<Uint8Array> {
  const { objects, id } = entry;
  const child = startGit(objects.root, [...objects.options, "cat-file", "blob", id]);
  child.stderr.resume();
  const succeeded = new Promise<boolean>((resolve) => {
    child.on("error", () => resolve(false));
    child.on("close", (code) => resolve(code === 0));
  });
  try {
    yield* child.stdout;
    if (!(await succeeded)) throw await missingObject(entry, name);
  } finally {
    child.kill();
  }
}

/** Git cannot read a blob from an offset, so that takes a copy on disk. It is deleted when `objects` is closed. */
function copyOf({ objects, id }: TreeEntry, name: string): Input {
  const folder = mkdtempSync(join(tmpdir(), "flat-blob-"));
  objects.onClose(() => rmSync(folder, { recursive: true, force: true }));
  const output = openSync(join(folder, id), "w");
  const { ok, problem } = runGitSync(objects.root, [...objects.options, "cat-file", "blob", id], { output });
  closeSync(output);
  if (!ok) throw new Error(problem);
  return fileInput(join(folder, id), name);
}

/** A file of a commit, or its Git LFS object. Throws `Unreadable`, which calls it `name`. */
export async function blobInput(entry: TreeEntry, name: string): Promise<Input> {
  const blob = await entry.objects.blobs.readIfSmall(entry.id, MOST_HELD_BYTES);
  if (blob === undefined) throw await missingObject(entry, name);
  if (typeof blob !== "number") {
    const content = await contentIn(blob, entry, name);
    return { ...("bytes" in content ? bufferInput(blob, name) : fileInput(content.localFile, name)), blob: entry.id };
  }
  let copy: Input | undefined;
  const read = (offset: number, length: number): Uint8Array =>
    (copy ??= copyOf(entry, name)).randomAccess!.read(offset, length);
  return { name, blob: entry.id, open: () => streamed(entry, name), randomAccess: { size: () => blob, read } };
}
