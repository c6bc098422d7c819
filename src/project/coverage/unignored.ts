import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Ignore } from "ignore";
import { quietly } from "../../findings/file-errors.js";
import { unignoredFiles } from "../../git/files.js";
import { isNeverData } from "../../input/file-names.js";

interface IgnoreFile {
  /** Its folder: empty, or ending in `/`. */
  base: string;
  rules: Ignore;
}

function isIgnored(path: string, ignoreFiles: IgnoreFile[]): boolean {
  return ignoreFiles.reduce((soFar, { base, rules }): boolean => {
    const { ignored, unignored } = rules.test(path.slice(base.length));
    return ignored || (soFar && !unignored);
  }, false);
}

/** Applies the `.gitignore` files where there is no repository. Like Git, it does not follow links to folders. */
async function unignoredOutsideGit(root: string): Promise<string[]> {
  const { default: ignore } = await import("ignore");
  const walk = (base: string, inherited: IgnoreFile[]): string[] => {
    const text = quietly((): string => readFileSync(join(root, base, ".gitignore"), "utf8"));
    const rules = text === undefined ? [] : [ignore({ ignorecase: false, allowRelativePaths: true }).add(text)];
    const ignoreFiles = [...inherited, ...rules.map((own): IgnoreFile => ({ base, rules: own }))];
    const entries = quietly(() => readdirSync(join(root, base), { withFileTypes: true })) ?? [];
    return entries.flatMap((entry): string[] => {
      const path = base + entry.name + (entry.isDirectory() ? "/" : "");
      if (isNeverData(path) || isIgnored(path, ignoreFiles)) return [];
      return entry.isDirectory() ? walk(path, ignoreFiles) : [path];
    });
  };
  return walk("", []);
}

/** The files under `root` that are not ignored. With `folders`, it may leave out those that are elsewhere. */
export async function unignored(root: string, folders: readonly string[] = []): Promise<string[]> {
  const files = (await unignoredFiles(root, folders)) ?? (await unignoredOutsideGit(root));
  return files.filter((file): boolean => !isNeverData(file));
}
