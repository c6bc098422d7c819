import { existsSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { foldName } from "../config/names.js";
import type { Project } from "../config/project.js";
import { explainFileErrors } from "../findings/file-errors.js";
import { WRITE_HINT, writeAtomically } from "../input/write.js";
import type { DatasetPlan } from "./plan.js";
import { filesIn } from "./store.js";
import { removeAbandonedFiles } from "./temporary.js";

export function writesOf({ write, exports = [] }: DatasetPlan): { file: string; text: string }[] {
  return [...(write ? [write] : []), ...exports];
}

/**
 * A disk that ignores letter case keeps a file's old name when the file is replaced, and Git would commit that name.
 * This gives the file the name in `path`. `names` lists its folder.
 */
function correctLetterCase(path: string, names: readonly string[]): void {
  const name = basename(path);
  if (names.includes(name) || !existsSync(path)) return;
  const old = names.find((each) => foldName(each) === foldName(name));
  if (old !== undefined) renameSync(join(dirname(path), old), path);
}

/** Whether two paths differ only in letter case, on a disk that holds one file for both. */
function areOneFile(a: string, b: string): boolean {
  if (foldName(a) !== foldName(b)) return false;
  const names = filesIn(dirname(a));
  return !names.includes(basename(a)) || !names.includes(basename(b));
}

/** The folders of the contracts, the acceptances and the exports. */
function writtenFolders({ root, schemaDir, datasets }: Project): string[] {
  const exported = datasets.flatMap(({ exports = {} }) => Object.values(exports));
  return [schemaDir, join(schemaDir, "accepted"), ...exported.map(dirname)].map((folder) => resolve(root, folder));
}

/** The only code that writes or deletes contracts. */
export async function applyPlans(project: Project, plans: readonly DatasetPlan[]): Promise<void> {
  const { root } = project;
  const writes = plans.flatMap(writesOf).map((write) => ({ ...write, path: resolve(root, write.file) }));
  const folders = new Set(writes.map(({ path }) => dirname(path)));
  const namesIn = new Map([...folders].map((folder) => [folder, filesIn(folder)]));
  for (const { file, text, path } of writes) {
    explainFileErrors(`write ${file}`, WRITE_HINT, () => correctLetterCase(path, namesIn.get(dirname(path))!));
    writeAtomically(root, file, text);
  }
  for (const file of plans.flatMap(({ remove }) => remove ?? [])) {
    const path = resolve(root, file);
    if (writes.some((write) => areOneFile(write.path, path))) continue;
    explainFileErrors(`delete ${file}`, WRITE_HINT, () => rmSync(path, { force: true }));
  }
  await removeAbandonedFiles(writtenFolders(project));
}
