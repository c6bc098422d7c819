import { entryOf, type Entry } from "./objects.js";
import type { Repository } from "./repository.js";

export interface Commit {
  commit: string;
  parents: string[];
  date: string;
  committed: string;
  author: string;
  subject: string;
  /** By path from the repository's root: the new entry, or undefined where it is gone. */
  files: Map<string, Entry | undefined>;
}

const FIELDS = "%H %P%x00%aI%x00%cI%x00%aN%x00%s";
// These flags override the user's Git settings that would change the output.
const FORMAT = ["-z", "--no-show-signature", "--no-color", "--encoding=UTF-8", `--format=${FIELDS}`];
const FILES = [
  "--raw",
  "--root",
  "--no-abbrev",
  "--no-renames",
  "--no-relative",
  "--no-follow",
  "--ignore-submodules=none",
];

function parseLog(output: string): Commit[] {
  const commits: Commit[] = [];
  const fields = output.split("\0");
  for (let at = 0; at < fields.length;) {
    const field = fields[at++]!.trim();
    if (field.startsWith(":")) {
      const [, mode, , blob] = field.split(" ");
      commits.at(-1)!.files.set(fields[at++]!, entryOf(mode!, blob!));
    } else if (field !== "") {
      const [commit = "", ...parents] = field.split(" ");
      // Git 2.45 began to write UTC as Z.
      const [date = "", committed = ""] = fields.slice(at, at + 2).map((text) => text.replace(/Z$/, "+00:00"));
      const [author = "", subject = ""] = fields.slice(at + 2, (at += 4));
      commits.push({ commit, parents, date, committed, author, subject, files: new Map() });
    }
  }
  return commits;
}

/** A pathspec for a glob, from the repository's root. */
export function anywhere(glob: string): string {
  return `:(top,glob)${glob}`;
}

/** A pathspec for a file or a folder, from the repository's root. */
export function exactly(path: string): string {
  return path === "." ? ":/" : `:(top,literal)${path}`;
}

export async function commitAt(repository: Repository, ref: string): Promise<Commit> {
  return parseLog(await repository.run("log", "-1", "--no-follow", ...FORMAT, ref, "--"))[0]!;
}

/** The first-parent commits that touch the paths, oldest first. */
export async function firstParentLog(
  repository: Repository,
  head: string,
  pathspecs: readonly string[],
): Promise<Commit[]> {
  const walk = ["--first-parent", "--diff-merges=first-parent", "--reverse"];
  return parseLog(await repository.run("log", ...walk, ...FORMAT, ...FILES, head, "--", ...pathspecs));
}

/** For each first-parent merge, the commits that it brought in and that touch the paths, newest first. */
export async function mergedCommits(
  repository: Repository,
  head: string,
  pathspecs: readonly string[],
): Promise<Map<string, Commit[]>> {
  const [graph, log] = await Promise.all([
    repository.run("rev-list", "--parents", head, "--"),
    repository.run("log", "--full-history", "--no-merges", ...FORMAT, ...FILES, head, "--", ...pathspecs),
  ]);
  const lines = graph.trim().split("\n");
  const parents = new Map(lines.map((line) => line.split(" ")).map(([commit, ...rest]) => [commit!, rest]));
  const firstParents: string[] = [];
  for (let commit: string | undefined = head; commit; commit = parents.get(commit)?.[0]) firstParents.push(commit);
  // Maps each commit to the first-parent commit that brought it into the branch.
  const mergeOf = new Map(firstParents.map((commit) => [commit, commit]));
  for (const merge of firstParents.reverse()) {
    const pending = parents.get(merge)!.slice(1);
    for (const commit of pending) {
      if (mergeOf.has(commit)) continue;
      mergeOf.set(commit, merge);
      pending.push(...(parents.get(commit) ?? []));
    }
  }
  const merged = new Map<string, Commit[]>();
  for (const commit of parseLog(log)) {
    const merge = mergeOf.get(commit.commit)!;
    if (merge !== commit.commit) merged.set(merge, [...(merged.get(merge) ?? []), commit]);
  }
  return merged;
}
