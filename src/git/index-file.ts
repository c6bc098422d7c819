import { readFileSync, statSync, type BigIntStats } from "node:fs";
import { join } from "node:path";
import { gitEnvironment } from "./environment.js";
import { runGit } from "./process.js";

const BILLION = 1_000_000_000n;
/** With any of these attributes, a file's bytes may differ from its blob's. */
const CONVERSIONS = ["filter", "ident", "working-tree-encoding"];
const ID_BYTES: Record<string, number> = { sha1: 20, sha256: 32 };

/** A command's output, or "" if it fails. */
async function git(cwd: string, args: readonly string[], input?: string): Promise<string> {
  const { ok, stdout } = await runGit(cwd, args, input);
  return ok ? stdout : "";
}

/** Git's own folder for the work tree that holds `folder`. */
export async function gitFolder(folder: string): Promise<string | undefined> {
  return (await git(folder, ["rev-parse", "--absolute-git-dir"])).replace(/\n$/, "") || undefined;
}

/** Each entry of an index, in the format of gitformat-index(5), with its offset. Paths have one character a byte. */
function* entriesOf(index: Buffer, idBytes: number): Generator<[path: string, offset: number]> {
  const version = index.readUInt32BE(4);
  if (index.toString("latin1", 0, 4) !== "DIRC" || version < 2 || version > 4) return;
  let [path, offset] = ["", 12];
  for (let left = index.readUInt32BE(8); left > 0; left--) {
    // 40 bytes of file status, the blob id, 2 bytes of flags (4 with the "extended" flag), and the path.
    const flags = index.readUInt16BE(offset + 40 + idBytes);
    let at = offset + 40 + idBytes + (flags & 0x4000 ? 4 : 2);
    // Version 4 gives only the path's end, after the count of bytes to drop from the path before, 7 bits a byte.
    let dropped = version === 4 ? index[at++]! & 127 : path.length;
    while (version === 4 && index[at - 1]! > 127) dropped = (dropped + 1) * 128 + (index[at++]! & 127);
    const end = index.indexOf(0, at);
    if (end < 0) return;
    path = path.slice(0, path.length - dropped) + index.toString("latin1", at, end);
    const inConflict = (flags & 0x3000) !== 0;
    if (!inConflict) yield [path, offset];
    // Earlier versions pad each entry to a multiple of 8 bytes.
    offset = version === 4 ? end + 1 : offset + ((end - offset + 8) & ~7);
  }
}

/** Whether an entry records this status. Its fields have 32 bits; the device, mode and owner are not compared. */
function hasStatus(entry: Buffer, { ctimeNs, mtimeNs, ino, size }: BigIntStats): boolean {
  const times = [ctimeNs, mtimeNs].flatMap((ns) => [ns / BILLION, ns % BILLION]);
  const holds = (value: bigint, field: number): boolean =>
    entry.readUInt32BE(field * 4) === Number(BigInt.asUintN(32, value));
  return times.every(holds) && holds(ino, 5) && holds(size, 9);
}

/**
 * The blob id of each file, by path below `folder`, whose bytes are exactly those of its blob in the index.
 * `git status` cannot tell: it may compare whole seconds only, trusts `assume-unchanged`, and writes the index.
 * Throws if the index is missing or cut short.
 */
export async function indexedBlobs(
  folder: string,
  gitDir: string,
  files: ReadonlyMap<string, BigIntStats>,
): Promise<Map<string, string>> {
  const indexPath = gitEnvironment(folder).GIT_INDEX_FILE ?? join(gitDir, "index");
  const writtenNs = statSync(indexPath, { bigint: true }).mtimeNs;
  // A file that changed in the clock tick in which the index was written may have changed again.
  const paths = [...files].flatMap(([path, { ctimeNs }]) => (ctimeNs < writtenNs ? [path] : []));
  if (paths.length === 0) return new Map();
  const [hash = "", prefix] = (await git(folder, ["rev-parse", "--show-object-format", "--show-prefix"])).split("\n");
  const idBytes = ID_BYTES[hash];
  if (!idBytes) return new Map();
  const wanted = new Map(paths.map((path) => [Buffer.from(prefix + path).toString("latin1"), path]));
  const index = readFileSync(indexPath);
  const found: [path: string, blob: string][] = [];
  for (const [name, offset] of entriesOf(index, idBytes)) {
    const path = wanted.get(name);
    if (path !== undefined && hasStatus(index.subarray(offset), files.get(path)!))
      found.push([path, index.toString("hex", offset + 40, offset + 40 + idBytes)]);
  }
  if (found.length === 0) return new Map();
  const [sizes, attributes] = await Promise.all([
    git(folder, ["cat-file", "--batch-check=%(objectsize)"], found.map(([, blob]) => `${blob}\n`).join("")),
    git(folder, ["check-attr", "-z", "--stdin", ...CONVERSIONS], found.map(([path]) => `${path}\0`).join("")),
  ]);
  const blobSizes = sizes.split("\n");
  const values = attributes.split("\0").filter((_, at) => at % 3 === 2);
  const isVerbatim = ([path]: [string, string], at: number): boolean =>
    // A blob whose line ends were converted has another size than its file.
    blobSizes[at] === String(files.get(path)!.size) &&
    CONVERSIONS.every((_, nth) => values[at * CONVERSIONS.length + nth] === "unspecified");
  return new Map(found.filter(isVerbatim));
}
