import { createHash } from "node:crypto";
import type { BigIntStats } from "node:fs";
import { accessSync, closeSync, constants, openSync, readSync, realpathSync, statSync } from "node:fs";
import { isAbsolute } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { quietly } from "../../findings/file-errors.js";
import { indexedBlobs } from "../../git/index-file.js";
import { pathFrom } from "../files.js";
import type { Entries } from "./entries.js";

/** An id for a file's bytes, which is valid while the file's status (inode, size and times) equals `stamp`. */
export interface Content {
  id: string;
  stamp: string;
  /** Whether reading the file is faster than reading an entry about it. */
  isSmall?: boolean;
}

export interface Place {
  root: string;
  gitDir: string | undefined;
  entries: Entries;
}

/** Longer than one tick of the clock that sets file times. */
const TICK_MS = 25;
/** A ctime that is a multiple of this suggests a file system (FAT, HFS+) whose times can miss an edit. */
const COARSE_NS = 10_000_000n;
const LARGE_BYTES = 32 << 20;
/** Among many files, one up to this size gets no entries of its own. */
const SMALL_BYTES = 16 << 10;
const MANY_FILES = 100;

function statusOf(path: string): BigIntStats | undefined {
  return quietly(() => (accessSync(path, constants.R_OK), statSync(path, { bigint: true })));
}

/** Every write changes the ctime, and no program can set it back. */
function stampOf({ dev, ino, size, mtimeNs, ctimeNs }: BigIntStats): string {
  return [dev, ino, size, mtimeNs, ctimeNs].join();
}

export function isUnchanged(path: string, { stamp }: Pick<Content, "stamp">): boolean {
  const stats = statusOf(path);
  return stats !== undefined && stampOf(stats) === stamp;
}

/** Waits until a further change would give the file another ctime. False when that cannot be known. */
async function waitForNextTick({ ctimeNs, ctimeMs }: BigIntStats): Promise<boolean> {
  const age = Date.now() - Number(ctimeMs);
  if (ctimeNs % COARSE_NS === 0n || age < -TICK_MS) return false;
  if (age < TICK_MS) await sleep(TICK_MS - age);
  return true;
}

/** The id that Git gives these bytes, so that a file is still recognised after a `touch` or a commit. */
function hashOf(path: string, size: bigint): string {
  const hash = createHash("sha1").update(`blob ${size}\0`);
  const buffer = Buffer.allocUnsafe(Math.min(1 << 18, Number(size) + 1));
  const file = openSync(path, "r");
  try {
    for (let count; (count = readSync(file, buffer)) > 0;) hash.update(buffer.subarray(0, count));
  } finally {
    closeSync(file);
  }
  return hash.digest("hex");
}

/** Undefined if the file cannot be read. */
export function blobIdOf(path: string): string | undefined {
  return quietly(() => hashOf(path, statSync(path, { bigint: true }).size));
}

async function blobsOf({ root, gitDir }: Place, files: Map<string, BigIntStats>): Promise<Map<string, string>> {
  if (!gitDir) return new Map();
  const top = realpathSync(root);
  // A link's blob is the name of its target, so Git is asked about the target.
  const inside = [...files]
    .map(([path, stats]) => ({ path, stats, name: pathFrom(top, realpathSync(path)) }))
    .filter(({ name }) => !name.startsWith("../") && !isAbsolute(name));
  const blobs = await indexedBlobs(top, gitDir, new Map(inside.map(({ name, stats }) => [name, stats])));
  return new Map(inside.flatMap(({ path, name }) => (blobs.has(name) ? [[path, blobs.get(name)!]] : [])));
}

/** Identifies the content of regular files, by path. A file is left out if an edit to it could go unseen. */
export async function identify(
  place: Place,
  paths: readonly string[],
  largeBytes: number = LARGE_BYTES,
): Promise<Map<string, Content>> {
  const { entries } = place;
  const contents = new Map<string, Content>();
  const unknown = new Map<string, BigIntStats>();
  for (const path of paths) {
    const stats = statusOf(path);
    if (!stats?.isFile() || !(await waitForNextTick(stats))) continue;
    const stamp = stampOf(stats);
    if (paths.length > MANY_FILES && stats.size <= SMALL_BYTES) {
      const id = quietly(() => hashOf(path, stats.size));
      if (id && isUnchanged(path, { stamp })) contents.set(path, { id, stamp, isSmall: true });
      continue;
    }
    const id = entries.get(["stamp", stamp]) as string | undefined;
    if (id) contents.set(path, { id, stamp });
    else unknown.set(path, stats);
  }
  const blobs = unknown.size > 0 ? await blobsOf(place, unknown).catch(() => undefined) : undefined;
  for (const [path, stats] of unknown) {
    const stamp = stampOf(stats);
    // No entry can match a file of a size never seen. To save hashing a large one, its stamp serves as its id.
    const sizeKey = ["size", String(stats.size)];
    const skipHash = stats.size >= largeBytes && !entries.get(sizeKey);
    if (skipHash) entries.set(sizeKey, true);
    const id = blobs?.get(path) ?? (skipHash ? stamp : quietly(() => hashOf(path, stats.size)));
    if (!id || !isUnchanged(path, { stamp })) continue;
    entries.set(["stamp", stamp], id);
    contents.set(path, { id, stamp });
  }
  return contents;
}
