import { layoutOf, type Contract } from "../../contract/document.js";
import type { FileStats } from "../../input/format.js";
import type { Input } from "../../input/input.js";
import type { Digest, RowDigest } from "../../rules/guards/digest.js";
import { fromPortable, toPortable, type Portable } from "../../stats/portable.js";
import { sizeOf } from "../files.js";
import { readDigest, type DigestRequest } from "../guards/read.js";
import { scanDependencies } from "./dataset.js";
import type { Entries } from "./entries.js";
import { LEAST_BYTES } from "./open.js";

/** A version of a file whose digest may be in the cache. */
export interface Digestible {
  name: string;
  /** An id for its bytes, such as that of its Git blob. With none it is always read. */
  id: string | undefined;
  open(): Input | Promise<Input>;
  /** Whether the id still stands for the bytes, once they have been read. */
  isUnchanged?(): boolean;
}

type StoredDigest = RowDigest & { stats: Portable<FileStats> };

/** What decides where the primary key is in a file. */
function keyDependencies(contract: Contract | undefined): unknown {
  return contract && [contract.primary_key, layoutOf(contract), contract.columns.map(({ name, type }) => [name, type])];
}

/** Like `readDigest`. The file is not opened if the cache has its digest. */
export async function cachedDigest(
  entries: Entries | undefined,
  file: Digestible,
  request: DigestRequest,
): Promise<Digest> {
  const { reading, today } = request;
  const key = ["digest", file.id, file.name, scanDependencies(reading), [reading.previous, today].map(keyDependencies)];
  const stored = file.id === undefined ? undefined : (entries?.get(key) as StoredDigest | undefined);
  if (stored) return { ...stored, stats: fromPortable(stored.stats) };
  const input = await file.open();
  const digest = await readDigest(input, request);
  if (file.id !== undefined && sizeOf([input]) >= LEAST_BYTES && file.isUnchanged?.() !== false)
    entries?.set(key, { ...digest, stats: toPortable(digest.stats) });
  return digest;
}
