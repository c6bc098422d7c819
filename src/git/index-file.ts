import { execFile } from "node:child_process";
import { statSync, type BigIntStats } from "node:fs";
import { join } from "node:path";

const PATHS_AT_ONCE = 100;
const BILLION = 1_000_000_000n;
/** These attributes let different bytes have one blob. */
const REWRITES = ["filter", "ident", "working-tree-encoding"];
const ENTRY = /100\d{3} (\w+) 0\t([^\0]*)\0 +ctime: (\S+)\n +mtime: (\S+)\n +dev: \d+\s+ino: (\d+)\n.*\n +size: (\d+)/g;

/** What a command prints; nothing when it fails. simple-git cannot feed stdin, and takes longer to load. */
function git(cwd: string, args: readonly string[], input: string = ""): Promise<string> {
  return new Promise((resolve) => {
    const child = execFile("git", ["-c", "core.fsmonitor=", ...args], { cwd }, (error, text) =>
      resolve(error ? "" : text),
    );
    child.stdin?.on("error", () => undefined).end(input);
  });
}

/** Git's own folder for the work tree that holds `folder`. */
export async function gitFolder(folder: string): Promise<string | undefined> {
  return (await git(folder, ["rev-parse", "--absolute-git-dir"])).replace(/\n$/, "") || undefined;
}

/** A file's status as the index records it, in 32-bit fields. */
function asIndexed({ ctimeNs, mtimeNs, ino, size }: BigIntStats): string {
  const time = (ns: bigint): string => `${ns / BILLION}:${ns % BILLION}`;
  return [time(ctimeNs), time(mtimeNs), BigInt.asUintN(32, ino), BigInt.asUintN(32, size)].join();
}

/**
 * The blob ids of those files, by path below `folder`, whose very bytes the index holds. `git status` cannot say:
 * it may compare whole seconds only, believes `assume-unchanged`, and writes the index.
 */
export async function indexedBlobs(
  folder: string,
  gitDir: string,
  files: ReadonlyMap<string, BigIntStats>,
): Promise<Map<string, string>> {
  const index = statSync(process.env.GIT_INDEX_FILE ?? join(gitDir, "index"), { bigint: true, throwIfNoEntry: false });
  // A file that changed in the tick in which the index was written may have changed again.
  const paths = [...files].flatMap(([path, { ctimeNs }]) => (index && ctimeNs < index.mtimeNs ? [path] : []));
  const found: [path: string, blob: string][] = [];
  for (let at = 0; at < paths.length; at += PATHS_AT_ONCE) {
    const pathspecs = paths.slice(at, at + PATHS_AT_ONCE).map((path) => `:(literal)${path}`);
    const listing = await git(folder, ["ls-files", "--stage", "--debug", "-z", "--", ...pathspecs]);
    for (const [, blob, path, ...recorded] of listing.matchAll(ENTRY)) {
      const stats = files.get(path!);
      if (stats && asIndexed(stats) === recorded.join()) found.push([path!, blob!]);
    }
  }
  if (found.length === 0) return new Map();
  const [sizes, attributes] = await Promise.all([
    git(folder, ["cat-file", "--batch-check=%(objectsize)"], found.map(([, blob]) => `${blob}\n`).join("")),
    git(folder, ["check-attr", "-z", "--stdin", ...REWRITES], found.map(([path]) => `${path}\0`).join("")),
  ]);
  const blobSizes = sizes.split("\n");
  const values = attributes.split("\0").filter((_, at) => at % 3 === 2);
  const isVerbatim = ([path]: [string, string], at: number): boolean =>
    // A blob whose line ends were converted has another size than its file.
    blobSizes[at] === String(files.get(path)!.size) &&
    REWRITES.every((_, nth) => values[at * REWRITES.length + nth] === "unspecified");
  return new Map(found.filter(isVerbatim));
}
