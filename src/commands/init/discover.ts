import { type Stats, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { glob, isDynamicPattern } from "tinyglobby";
import { quietly } from "../../findings/file-errors.js";
import { pathFrom } from "../../dataset/files.js";
import { UsageError } from "../../findings/errors.js";
import { nearest } from "../../findings/nearest.js";
import { compareText, quoted } from "../../findings/words.js";
import { isNeverData, isToolJson } from "../../input/file-names.js";
import { candidateOf, hasDataExtension, type Candidate } from "../../project/coverage/tables.js";
import { unignored as unignoredFiles } from "../../project/coverage/unignored.js";

/** A file that may be data. */
export interface Found extends Candidate {
  /** Whether the user gave its own path. */
  named?: boolean;
}

interface Discovery {
  found: Found[];
  notes: string[];
}

function statOf(path: string): Stats | undefined {
  return quietly((): Stats => statSync(path));
}

/** The data files in a folder or a glob, ignored ones included. */
async function expand(root: string, path: string): Promise<Candidate[]> {
  const options = { cwd: root, expandDirectories: false, ignore: ["**/node_modules/**", "**/.git/**"] };
  if (statOf(resolve(root, path))?.isDirectory()) {
    const files = await glob("**", { ...options, cwd: resolve(root, path), dot: true, followSymbolicLinks: false });
    return files.filter(hasDataExtension).map((file): Candidate => candidateOf(pathFrom(root, join(path, file))));
  }
  const files = isDynamicPattern(path) ? (await glob(path, options)).map((file): string => pathFrom(root, file)) : [];
  // A glob with an extension, such as `*.log`, says that its files are tables. `data/*` does not.
  if (/\.\w+$/.test(path))
    return files.filter((file) => !isToolJson(file)).map((file): Candidate => ({ file, vouched: true }));
  return files.filter(hasDataExtension).map(candidateOf);
}

function noMatchError(root: string, path: string, unignored: string[]): UsageError {
  if (isDynamicPattern(path) || statOf(resolve(root, path))) {
    return new UsageError(`${quoted(path)} holds no data file.`, "Check the path, or name the files themselves.");
  }
  const folders = unignored.map((file): string => file.replace(/\/?[^/]*$/, "")).filter(Boolean);
  const near = nearest(pathFrom(root, path), new Set([...unignored, ...folders]));
  return new UsageError(`${quoted(path)} does not exist.`, near ? `Did you mean ${quoted(near)}?` : "Check the path.");
}

/** The files that `paths` name, or with no paths, every likely data file under `root` that is not ignored. */
export async function discover(root: string, paths: readonly string[]): Promise<Discovery> {
  const listed = await unignoredFiles(root);
  const unignored = new Set(listed);
  const matched: Found[][] = paths.length === 0 ? [listed.filter(hasDataExtension).map(candidateOf)] : [];
  const notes: string[] = [];

  for (const path of paths) {
    const matches: Found[] = statOf(resolve(root, path))?.isFile()
      ? [{ file: pathFrom(root, path), vouched: true, named: true }]
      : (await expand(root, path)).filter(({ file }): boolean => !isNeverData(file));
    if (matches.length === 0) throw noMatchError(root, path, listed.filter(hasDataExtension));
    // Ignored files are dropped, unless that leaves nothing of a path that the user named.
    const kept = matches.filter(({ file }): boolean => unignored.has(file) || file.startsWith("../"));
    matched.push(kept.length > 0 ? kept : matches);
    if (kept.length === 0) notes.push(`${path} is not in Git, so CI needs its own copy of the data to check it.`);
  }

  const byFile = new Map<string, Found>();
  for (const each of matched.flat()) {
    const earlier = byFile.get(each.file);
    byFile.set(each.file, { ...earlier, ...each, vouched: each.vouched || earlier?.vouched === true });
  }
  const found = [...byFile.values()].filter(({ file }): boolean => statOf(resolve(root, file))?.isFile() === true);
  return { found: found.sort((a, b) => compareText(a.file, b.file)), notes };
}
