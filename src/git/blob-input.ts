import { closeSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { quietly } from "../findings/file-errors.js";
import { bufferInput, fileInput, type Input } from "../input/input.js";
import { splitName } from "../input/zip/names.js";
import type { Objects } from "./objects.js";
import { runGitInto, runGitSync, startGit } from "./process.js";
import { contentIn, missingObject, type TreeEntry } from "./tree.js";

/** A larger blob is streamed. A smaller one is not worth a process of its own. */
const MOST_HELD_BYTES = 4 << 20;
const MOST_COPIES = 4;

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
function pathForCopy({ objects, id }: TreeEntry): string {
  const folder = mkdtempSync(join(tmpdir(), "flat-blob-"));
  objects.onClose(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, id);
}

function copyAtOnce(entry: TreeEntry, name: string): Input {
  const [{ objects, id }, path] = [entry, pathForCopy(entry)];
  const output = openSync(path, "w");
  const { ok, problem } = runGitSync(objects.root, [...objects.options, "cat-file", "blob", id], { output });
  closeSync(output);
  if (!ok) throw new Error(problem);
  return fileInput(path, name);
}

/** Undefined if the copy cannot be made, as when the disk is full. */
async function copyMeanwhile(entry: TreeEntry, name: string): Promise<Input | undefined> {
  const [{ objects, id }, path] = [entry, quietly(() => pathForCopy(entry))];
  const output = path === undefined ? undefined : quietly(() => openSync(path, "w"));
  if (output === undefined) return undefined;
  const ok = await runGitInto(objects.root, [...objects.options, "cat-file", "blob", id], output);
  closeSync(output);
  return ok ? fileInput(path!, name) : undefined;
}

/** The copies that were read last. A history may have thousands of versions, which together would fill the disk. */
const recentCopies = new WeakMap<Objects, Map<string, Input>>();

function recentCopy(entry: TreeEntry, name: string): Input {
  const copies = recentCopies.get(entry.objects) ?? new Map<string, Input>();
  const copy = copies.get(entry.id) ?? copyAtOnce(entry, name);
  copies.delete(entry.id);
  recentCopies.set(entry.objects, copies.set(entry.id, copy));
  for (const [id, { path }] of [...copies].slice(0, -MOST_COPIES)) {
    rmSync(path!, { force: true });
    copies.delete(id);
  }
  return copy;
}

async function readBlob(entry: TreeEntry, name: string, onDisk: boolean): Promise<Input> {
  const blob = await entry.objects.blobs.readIfSmall(entry.id, MOST_HELD_BYTES);
  if (blob === undefined) throw await missingObject(entry, name);
  if (typeof blob !== "number") {
    const content = await contentIn(blob, entry, name);
    return { ...("bytes" in content ? bufferInput(blob, name) : fileInput(content.localFile, name)), blob: entry.id };
  }
  const copy = onDisk ? await copyMeanwhile(entry, name) : undefined;
  if (copy) return { ...copy, blob: entry.id };
  const read = (offset: number, length: number): Uint8Array =>
    recentCopy(entry, name).randomAccess!.read(offset, length);
  return { name, blob: entry.id, open: () => streamed(entry, name), randomAccess: { size: () => blob, read } };
}

/** An archive is opened once for each of its members, and its two versions take turns. */
const recentArchives = new WeakMap<Objects, Input[]>();

/**
 * A file of a commit, or its Git LFS object. Throws `Unreadable`, which calls it `name`. With `onDisk`, a large blob is
 * copied to a temporary file, which threads can share.
 */
export async function blobInput(
  entry: TreeEntry,
  name: string,
  { onDisk = false }: { onDisk?: boolean } = {},
): Promise<Input> {
  const { file, member } = splitName(name);
  if (member === undefined) return readBlob(entry, name, onDisk);
  const recent = recentArchives.get(entry.objects) ?? [];
  const archive = recent.find(({ blob }) => blob === entry.id) ?? (await readBlob(entry, file, false));
  recentArchives.set(entry.objects, [archive, ...recent.filter((each) => each !== archive)].slice(0, MOST_COPIES));
  return { ...archive, name };
}
