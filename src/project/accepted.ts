import { posix, resolve } from "node:path";
import { parseAcceptance, type Acceptance } from "../changes/acceptance.js";
import type { Project } from "../config/project.js";
import { pathFrom } from "../dataset/files.js";
import { quietly } from "../findings/file-errors.js";
import type { Finding } from "../findings/finding.js";
import { textOf, type Tree } from "../git/tree.js";
import { treeOf } from "../input/file-tree.js";
import type { Past, PastContract } from "./at-commit.js";

export function acceptedFolder(project: Project): string {
  return pathFrom(project.root, `${project.schemaDir}/accepted`);
}

export function isAcceptanceFile(path: string): boolean {
  return /(^|\/)accepted\/[^/]+\.yaml$/.test(path);
}

const nameOf = (path: string): string => posix.basename(path, ".yaml");

/** The folders in which a commit with these contracts may keep the project's acceptances. */
export function acceptedFolders(past: Past, contracts: readonly PastContract[]): string[] {
  const beside = contracts.map(({ path }) => posix.join(posix.dirname(path), "accepted"));
  return [...new Set([...past.routesTo(posix.join(past.schemaDir, "accepted")), ...beside])];
}

/** The paths of the acceptances in some folders of a commit. Throws `Unreadable`. */
export async function acceptancePaths(tree: Tree, folders: Iterable<string>): Promise<string[]> {
  const paths: string[] = [];
  for (const folder of folders) paths.push(...(await tree.list(folder)).map(({ path }) => path));
  return [...new Set(paths)].filter((path) => path.endsWith(".yaml"));
}

/** Undefined when the file is not an acceptance. Throws `Unreadable`. */
export async function acceptanceAt(tree: Tree, path: string): Promise<Acceptance | undefined> {
  const file = await tree.file(path);
  return file && parseAcceptance(await textOf(file, path));
}

/**
 * The acceptances on disk that the merge base lacks. One that it has is used up, even if its file has moved.
 * Throws `Unreadable`.
 */
export async function newAcceptances(
  past: Past,
  base: Tree,
  contracts: readonly PastContract[],
): Promise<{ acceptances: Acceptance[]; problems: Finding[] }> {
  const { project } = past;
  const folder = acceptedFolder(project);
  const listing = quietly(() => treeOf(project).list(resolve(project.root, folder))) ?? [];
  const onDisk = listing.flatMap(({ name }) => (name.endsWith(".yaml") ? name : []));
  const old = onDisk.length > 0 ? await acceptancePaths(base, acceptedFolders(past, contracts)) : [];
  const used = new Set([...old, ...[...base.entries.keys()].filter(isAcceptanceFile)].map(nameOf));
  const fresh: Acceptance[] = [];
  const problems: Finding[] = [];
  for (const name of onDisk.filter((each) => !used.has(nameOf(each))).sort()) {
    const file = `${folder}/${name}`;
    const acceptance = parseAcceptance(quietly(() => treeOf(project).readText(resolve(project.root, file))) ?? "");
    if (!acceptance) {
      const message = `${file} is not an acceptance that can be read, so it excuses nothing`;
      const hint = "Delete it and run `flat accept` again, or upgrade if a newer version wrote it.";
      problems.push({ code: "contract_invalid", level: "warning", message, hint, locations: [{ file }] });
    } else if (!used.has(acceptance.name)) fresh.push(acceptance);
  }
  // A file may have been renamed before the merge base too, and then only its text has its name.
  const atBase = fresh.length > 0 ? await Promise.all(old.map((path) => acceptanceAt(base, path))) : [];
  return { acceptances: fresh.filter(({ name }) => !atBase.some((each) => each?.name === name)), problems };
}
