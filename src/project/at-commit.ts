import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import type { Project } from "../config/project.js";
import { FileError } from "../findings/errors.js";
import { TOOL } from "../findings/version.js";
import type { BlobReader } from "../git/blobs.js";
import type { Repository, TreeEntry } from "../git/repository.js";
import { pathFrom } from "../dataset/files.js";
import { datasetOfFile, isOwn, storedOf, type Stored } from "./store.js";

const CONFIG_FILE = /(^|\/)flat\.config\.(m?[jt]s|json|ya?ml)$/;

/** A path of the project, from the repository's root. */
export function inRepository(project: Project, repository: Repository, path: string): string {
  return posix.join(repository.prefix, pathFrom(project.root, path)).replace(/\/$/, "");
}

/** A path of the repository, from the project's root. */
export function inProject(repository: Repository, path: string): string {
  return posix.relative(`/${repository.prefix}`, `/${path}`);
}

/**
 * The files of a commit that may be this project's contracts: those in today's `schemaDir`, and those in a folder
 * that it has since left. A neighbour's contracts in the same repository are neither.
 */
export function candidateContracts(project: Project, repository: Repository, files: readonly TreeEntry[]): TreeEntry[] {
  const home = inRepository(project, repository, project.schemaDir);
  const root = inRepository(project, repository, ".");
  const names = new Set(project.datasets.map(({ name }) => name));
  const configs = new Map(
    files.filter(({ path }) => CONFIG_FILE.test(path)).map(({ path }) => [posix.dirname(path), path]),
  );
  const ownerOf = (path: string): string | undefined => {
    const folder = posix.dirname(path);
    return folder === root || configs.has(folder) ? folder : folder === "." ? undefined : ownerOf(folder);
  };
  const exists = (path: string): boolean => existsSync(join(repository.root, path));

  const all = files.filter(({ path }) => datasetOfFile(path) !== undefined);
  const atHome = all.filter(({ path }) => posix.dirname(path) === home);
  const wanted = (path: string): boolean =>
    names.has(datasetOfFile(path)!) && !atHome.some((own) => datasetOfFile(own.path) === datasetOfFile(path));
  const formerHomes = new Set(all.filter(({ path }) => wanted(path)).map(({ path }) => posix.dirname(path)));
  const elsewhere = all.filter(({ path }) => {
    const [folder, owner] = [posix.dirname(path), ownerOf(path)];
    if (folder === home) return false;
    if (owner === root) return !exists(path) || wanted(path) || (atHome.length === 0 && formerHomes.has(folder));
    // The whole project moved here, or its schemaDir lay outside it.
    return (
      atHome.length === 0 &&
      formerHomes.has(folder) &&
      (!exists(path) || (owner !== undefined && !exists(configs.get(owner)!)))
    );
  });
  return [...atHome, ...elsewhere];
}

export type ContractLoader = (blob: string, file: string) => Promise<Stored>;

/** Reads and parses a blob once while its file holds it. One that Git lacks has no text, and a `problem`. */
export function contractLoader(blobs: BlobReader, known: readonly Stored[] = []): ContractLoader {
  const parsed = new Map(known.map((stored) => [stored.text, stored]));
  const latest = new Map<string, { blob: string; stored: Promise<Stored> }>();
  const load = async (blob: string, file: string): Promise<Stored> => {
    const text = (await blobs.read(blob))?.toString();
    if (text !== undefined) return parsed.has(text) ? { ...parsed.get(text)!, file } : storedOf(file, text);
    const hint = "Fetch the missing objects with `git fetch --refetch`, or run `git fsck`.";
    return {
      file,
      text: "",
      problem: new FileError({ code: "file_missing", file, message: `${file} is missing from Git's objects.`, hint }),
    };
  };
  return (blob, file) => {
    if (latest.get(file)?.blob !== blob) latest.set(file, { blob, stored: load(blob, file) });
    return latest.get(file)!.stored;
  };
}

/** The project's contracts at a commit, by dataset. They are read as data: no config of that commit runs. */
export async function contractsAt(
  project: Project,
  repository: Repository,
  files: readonly TreeEntry[],
  load: ContractLoader,
  wanted: (dataset: string) => boolean = () => true,
): Promise<Map<string, Stored>> {
  const home = inRepository(project, repository, project.schemaDir);
  const names = new Set(project.datasets.map(({ name }) => name));
  const candidates = candidateContracts(project, repository, files).filter(({ path }) => wanted(datasetOfFile(path)!));
  const loaded = await Promise.all(candidates.map(({ blob, path }) => load(blob, inProject(repository, path))));
  const contracts = new Map<string, Stored>();
  for (const [at, { path }] of candidates.entries()) {
    const [dataset, stored] = [datasetOfFile(path)!, loaded[at]!];
    const inUse = names.has(dataset) && posix.dirname(path) === home && path.endsWith(project.schemaFormat);
    const damaged =
      stored.problem &&
      (stored.problem.code === "file_missing" ||
        (stored.text.includes(TOOL) && /^\W*schema_version/m.test(stored.text)));
    if (inUse || (!contracts.has(dataset) && (isOwn(stored) || damaged))) contracts.set(dataset, stored);
  }
  return contracts;
}
