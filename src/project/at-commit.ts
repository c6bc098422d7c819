import { join, posix } from "node:path";
import type { Project } from "../config/project.js";
import { FileError } from "../findings/errors.js";
import { TOOL } from "../findings/version.js";
import type { BlobReader } from "../git/blobs.js";
import type { Repository, TreeEntry } from "../git/repository.js";
import { pathFrom } from "../dataset/files.js";
import { treeOf } from "../input/file-tree.js";
import { datasetOfFile, isGenerated, parseStored, type Stored } from "./store.js";

const CONFIG_FILE = /(^|\/)flat\.config\.(m?[jt]s|json|ya?ml)$/;

/** Converts a path relative to the project's root into one relative to the repository's. */
export function inRepository(project: Project, repository: Repository, path: string): string {
  return posix.join(repository.prefix, pathFrom(project.root, path)).replace(/\/$/, "");
}

/** The inverse of `inRepository`. */
export function inProject(repository: Repository, path: string): string {
  return posix.relative(`/${repository.prefix}`, `/${path}`);
}

/**
 * The files of a commit that may be this project's contracts: those in today's `schemaDir`, and those in a former
 * one. The contracts of other projects in the repository are left out.
 */
function candidateContracts(project: Project, repository: Repository, files: readonly TreeEntry[]): TreeEntry[] {
  const schemaDir = inRepository(project, repository, project.schemaDir);
  const root = inRepository(project, repository, ".");
  const names = new Set(project.datasets.map(({ name }) => name));
  const configFiles = files.filter(({ path }) => CONFIG_FILE.test(path));
  const configs = new Map(configFiles.map(({ path }) => [posix.dirname(path), path]));
  const projectFolderOf = (path: string): string | undefined => {
    const folder = posix.dirname(path);
    return folder === root || configs.has(folder) ? folder : folder === "." ? undefined : projectFolderOf(folder);
  };
  const exists = (path: string): boolean => treeOf(project).exists(join(repository.root, path));

  const all = files.filter(({ path }) => datasetOfFile(path) !== undefined);
  const inSchemaDir = all.filter(({ path }) => posix.dirname(path) === schemaDir);
  const isMoved = (path: string): boolean =>
    names.has(datasetOfFile(path)!) && !inSchemaDir.some((own) => datasetOfFile(own.path) === datasetOfFile(path));
  const formerDirs = new Set(all.filter(({ path }) => isMoved(path)).map(({ path }) => posix.dirname(path)));
  const elsewhere = all.filter(({ path }) => {
    const [folder, owner] = [posix.dirname(path), projectFolderOf(path)];
    if (folder === schemaDir) return false;
    if (owner === root) return !exists(path) || isMoved(path) || (inSchemaDir.length === 0 && formerDirs.has(folder));
    // The whole project moved here, or its schemaDir lay outside it.
    if (inSchemaDir.length > 0 || !formerDirs.has(folder)) return false;
    return !exists(path) || (owner !== undefined && !exists(configs.get(owner)!));
  });
  return [...inSchemaDir, ...elsewhere];
}

type ContractLoader = (blob: string, file: string) => Promise<Stored>;

/** Loads contracts from blobs, and caches the latest one of each file. A blob that Git lacks gives a `problem`. */
export function contractLoader(blobs: BlobReader, known: readonly Stored[] = []): ContractLoader {
  const parsed = new Map(known.map((stored) => [stored.text, stored]));
  const latest = new Map<string, { blob: string; stored: Promise<Stored> }>();
  const load = async (blob: string, file: string): Promise<Stored> => {
    const text = (await blobs.read(blob))?.toString();
    if (text !== undefined) return parsed.has(text) ? { ...parsed.get(text)!, file } : parseStored(file, text);
    const hint = "Fetch the missing objects with `git fetch --refetch`, or run `git fsck`.";
    const message = `${file} is missing from Git's objects.`;
    return { file, text: "", problem: new FileError({ code: "file_missing", file, message, hint }) };
  };
  return (blob, file) => {
    if (latest.get(file)?.blob !== blob) latest.set(file, { blob, stored: load(blob, file) });
    return latest.get(file)!.stored;
  };
}

/** The project's contracts at a commit, by dataset. That commit's config is never run. */
export async function contractsAt(
  project: Project,
  repository: Repository,
  files: readonly TreeEntry[],
  load: ContractLoader,
  wanted: (dataset: string) => boolean = () => true,
): Promise<Map<string, Stored>> {
  const schemaDir = inRepository(project, repository, project.schemaDir);
  const names = new Set(project.datasets.map(({ name }) => name));
  const candidates = candidateContracts(project, repository, files).filter(({ path }) => wanted(datasetOfFile(path)!));
  const loaded = await Promise.all(candidates.map(({ blob, path }) => load(blob, inProject(repository, path))));
  const contracts = new Map<string, Stored>();
  for (const [at, { path }] of candidates.entries()) {
    const [dataset, stored] = [datasetOfFile(path)!, loaded[at]!];
    const inUse = names.has(dataset) && posix.dirname(path) === schemaDir && path.endsWith(project.schemaFormat);
    const damaged =
      stored.problem &&
      (stored.problem.code === "file_missing" ||
        (stored.text.includes(TOOL) && /^\W*schema_version/m.test(stored.text)));
    if (inUse || (!contracts.has(dataset) && (isGenerated(stored) || damaged))) contracts.set(dataset, stored);
  }
  return contracts;
}
