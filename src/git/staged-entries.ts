import { UsageError } from "../findings/errors.js";
import { listed } from "../findings/words.js";
import { runGitSync } from "./process.js";

export interface StagedEntry {
  /** The top of the repository or submodule that has it. */
  top: string;
  /** From `top`. */
  path: string;
  kind: "file" | "link" | "submodule";
  /** The id of the blob, or of a submodule's commit. */
  id: string;
  /** Whether the work tree has what a checkout would write. */
  inPlace: boolean;
}

const KINDS: Record<string, StagedEntry["kind"]> = { "120000": "link", "160000": "submodule" };

/** A command's output. */
export function gitOutput(top: string, args: readonly string[], io: { input?: string; output?: number } = {}): string {
  const { ok, stdout, problem } = runGitSync(top, args, io);
  if (ok) return stdout;
  const hint = "Check the repository with `git status`, and its submodules with `git submodule update`.";
  throw new UsageError(`Cannot read what is staged in ${top}: ${problem}.`, hint);
}

/** The paths whose file in the work tree may not hold what is staged. */
function changedPaths(top: string, paths: readonly string[]): string[] {
  const tagged = gitOutput(top, ["ls-files", "-z", "-v", "--cached", "--modified"]).split("\0");
  // Any other tag means modified, or that Git was told not to look (assume-unchanged, skip-worktree).
  const modified = tagged.filter((line) => !line.startsWith("H ")).map((line) => line.slice(2));
  // A filter may lose part of a file on its way into Git. That of LFS does not.
  const input = paths.map((path) => `${path}\0`).join("");
  const attributes = gitOutput(top, ["check-attr", "-z", "--stdin", "filter"], { input }).split("\0");
  const filtered = paths.filter((_, at) => !["unspecified", "unset", "lfs"].includes(attributes[at * 3 + 2]!));
  return [...modified, ...filtered];
}

/** `listing` is a raw diff from the empty tree. */
function entriesOf(top: string, listing: string, alsoChanged: readonly string[] = []): StagedEntry[] {
  const rows = [...listing.matchAll(/:\d+ (\d+) \w+ (\w+) (\w)\0([^\0]*)\0/g)];
  const unmerged = rows.filter((row) => row[3] === "U").map((row) => row[4]!);
  if (unmerged.length > 0)
    throw new UsageError(
      `Git's index has a merge conflict in ${listed(unmerged, 3)}.`,
      "Resolve it, and stage the result with `git add`.",
    );
  const paths = rows.map((row) => row[4]!);
  const changed = new Set([...changedPaths(top, paths), ...alsoChanged]);
  return rows.map(([, mode = "", id = "", , path = ""]) => {
    return { top, path, id, kind: KINDS[mode] ?? "file", inPlace: !changed.has(path) };
  });
}

function emptyTree(top: string): string {
  return gitOutput(top, ["hash-object", "-t", "tree", "--stdin"]).trim();
}

const RAW_DIFF = ["-z", "--raw", "--no-abbrev", "--ignore-submodules=none"];

/** What `git commit` would record. Unlike `git ls-files`, this leaves out what `git add --intent-to-add` noted. */
export function stagedEntries(top: string): StagedEntry[] {
  const args = ["diff-index", "--cached", "--ita-invisible-in-index", ...RAW_DIFF, emptyTree(top)];
  return entriesOf(top, gitOutput(top, args));
}

/** The entries of the commit that is staged for a submodule, whatever it has checked out. */
export function submoduleEntries(top: string, commit: string): StagedEntry[] {
  const listing = gitOutput(top, ["diff-tree", "-r", ...RAW_DIFF, emptyTree(top), commit, "--"]);
  const notInIndex = gitOutput(top, ["diff-index", "--cached", "-z", "--name-only", commit, "--"]).split("\0");
  return entriesOf(top, listing, notInIndex);
}
