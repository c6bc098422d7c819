import { type Dirent, readdirSync, readFileSync, type Stats, statSync } from "node:fs";
import { join, resolve } from "node:path";
import ignore, { type Ignore } from "ignore";
import { glob, isDynamicPattern } from "tinyglobby";
import { quietly } from "../../findings/file-errors.js";
import { pathFrom } from "../../dataset/files.js";
import { UsageError } from "../../findings/errors.js";
import { nearest } from "../../findings/nearest.js";
import { compareText, quoted } from "../../findings/words.js";
import { unignoredFiles } from "../../git/files.js";

const TABULAR = /\.(csv|tsv|tab|psv)(\.gz)?$/i;
const PERHAPS_TABULAR = /\.(txt|dat)(\.gz)?$/i;
/** Dependencies, the `._` metadata files of macOS, and the lock files of spreadsheets. */
const NEVER_DATA = /(^|\/)((node_modules|\.git|site-packages|__MACOSX)(\/|$)|\._|~\$)/;

/** A file that may be data. */
export interface Candidate {
  /** Relative to the folder of the config, with `/` between names. */
  file: string;
  /** Whether its extension or the user says that it is a table. If not, its content decides. */
  vouched: boolean;
}

interface Discovery {
  candidates: Candidate[];
  notes: string[];
}

interface IgnoreFile {
  /** Its folder: empty, or ending in `/`. */
  base: string;
  rules: Ignore;
}

function statOf(path: string): Stats | undefined {
  return quietly((): Stats => statSync(path));
}

function isIgnored(path: string, ignoreFiles: IgnoreFile[]): boolean {
  return ignoreFiles.reduce((soFar, { base, rules }): boolean => {
    const { ignored, unignored } = rules.test(path.slice(base.length));
    return ignored || (soFar && !unignored);
  }, false);
}

/** Lists the files that are not ignored, outside a repository. Like Git, it does not follow links to folders. */
function walk(root: string, base: string = "", inherited: IgnoreFile[] = []): string[] {
  const text = quietly((): string => readFileSync(join(root, base, ".gitignore"), "utf8"));
  const rules = text === undefined ? [] : [ignore({ ignorecase: false, allowRelativePaths: true }).add(text)];
  const ignoreFiles = [...inherited, ...rules.map((own): IgnoreFile => ({ base, rules: own }))];
  const entries = quietly((): Dirent[] => readdirSync(join(root, base), { withFileTypes: true })) ?? [];
  return entries.flatMap((entry): string[] => {
    const path = base + entry.name + (entry.isDirectory() ? "/" : "");
    if (NEVER_DATA.test(path) || isIgnored(path, ignoreFiles)) return [];
    return entry.isDirectory() ? walk(root, path, ignoreFiles) : [path];
  });
}

function hasDataExtension(file: string): boolean {
  return TABULAR.test(file) || PERHAPS_TABULAR.test(file);
}

function candidateOf(file: string): Candidate {
  return { file, vouched: TABULAR.test(file) };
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
  if (/\.\w+$/.test(path)) return files.map((file): Candidate => ({ file, vouched: true }));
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
  const listed = ((await unignoredFiles(root)) ?? walk(root)).filter((file): boolean => !NEVER_DATA.test(file));
  const unignored = new Set(listed);
  const found = paths.length === 0 ? [listed.filter(hasDataExtension).map(candidateOf)] : [];
  const notes: string[] = [];

  for (const path of paths) {
    const matches = statOf(resolve(root, path))?.isFile()
      ? [{ file: pathFrom(root, path), vouched: true }]
      : (await expand(root, path)).filter(({ file }): boolean => !NEVER_DATA.test(file));
    if (matches.length === 0) throw noMatchError(root, path, listed.filter(hasDataExtension));
    // Ignored files are dropped, unless that leaves nothing of a path that the user named.
    const kept = matches.filter(({ file }): boolean => unignored.has(file) || file.startsWith("../"));
    found.push(kept.length > 0 ? kept : matches);
    if (kept.length === 0) notes.push(`${path} is not in Git, so CI needs its own copy of the data to check it.`);
  }

  const vouched = new Map<string, boolean>();
  for (const each of found.flat()) vouched.set(each.file, each.vouched || vouched.get(each.file) === true);
  const candidates = [...vouched.keys()]
    .filter((file): boolean => statOf(resolve(root, file))?.isFile() === true)
    .sort(compareText)
    .map((file): Candidate => ({ file, vouched: vouched.get(file)! }));
  return { candidates, notes };
}
