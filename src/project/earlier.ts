// Finds a dataset's files and its contract at an earlier commit.
import { posix, resolve } from "node:path";
import { pairContracts } from "../changes/pairing.js";
import type { Project } from "../config/project.js";
import type { Declarations } from "../contract/declarations.js";
import { asList, type Contract } from "../contract/document.js";
import { same } from "../contract/text.js";
import { fileTest, placesOf } from "../dataset/file-patterns.js";
import type { EarlierFile } from "../dataset/guards/versions.js";
import { FileError, onlyFileError } from "../findings/errors.js";
import { compareText } from "../findings/words.js";
import { blobInput } from "../git/blob-input.js";
import type { Repository } from "../git/repository.js";
import { isOutside, Tree, type TreeEntry } from "../git/tree.js";
import { onlyUnreadable, Unreadable } from "../git/unreadable.js";
import { treeOf } from "../input/file-tree.js";
import { inputsIn } from "../input/formats.js";
import { mayHaveMembers, splitName } from "../input/zip/names.js";
import { Past, type PastContract } from "./at-commit.js";
import { inProject } from "./places.js";
import { storedContract } from "./store.js";

/** A data file at a commit. `blobInput` opens it. */
export interface PastFile extends EarlierFile {
  blob: string;
  entry: TreeEntry;
}

/**
 * Puts the members of each archive in its place, as `withMembers` does. Where no archive had such a member yet, the
 * dataset had no files.
 */
export async function withPastMembers<File extends { name: string; entry: TreeEntry }>(
  files: readonly File[],
  member: string | undefined,
  membersIn: (file: File) => Promise<File[] | FileError> = (file) => pastMembers(file, member),
): Promise<File[]> {
  const outcomes: (File[] | FileError)[] = [];
  for (const file of files) outcomes.push(mayHaveMembers(file.name, member) ? await membersIn(file) : [file]);
  const lacksMember = (outcome: File[] | FileError): boolean =>
    outcome instanceof FileError && !(outcome instanceof Unreadable) && outcome.code === "file_missing";
  if (outcomes.every(lacksMember)) return [];
  return outcomes.flatMap((outcome, at) => (outcome instanceof FileError ? [files[at]!] : outcome));
}

/** A copy of `file` under the name of each member. */
export function pastMembers<File extends { name: string; entry: TreeEntry }>(
  file: File,
  member: string | undefined,
): Promise<File[] | FileError> {
  return blobInput(file.entry, file.name)
    .then((input) => inputsIn(input, member))
    .then((inputs) => inputs.map(({ name }) => ({ ...file, name })), onlyFileError);
}

export interface PastDataset {
  /** Undefined when it had none, or that cannot be read. */
  contract: Contract | undefined;
  /** Sorted by name. */
  files: PastFile[];
}

/** A project at one commit. Close it after use. Its methods throw `Unreadable`. */
export class Earlier {
  readonly past: Past;
  private loaded: Promise<{ tree: Tree; contracts: PastContract[]; byName: Map<string, PastContract> }> | undefined;

  constructor(
    private readonly project: Project,
    private readonly repository: Repository,
    readonly commit: string,
  ) {
    this.past = new Past(project, repository);
  }

  close(): void {
    this.past.close();
  }

  /** The commit's files, and its contracts: all of them, and by the name that each one's dataset has today. */
  load(): Promise<{ tree: Tree; contracts: PastContract[]; byName: Map<string, PastContract> }> {
    const { project, past } = this;
    return (this.loaded ??= Tree.at(past.objects, this.commit).then(async (tree) => {
      const successors = project.datasets.map(({ name }) => ({
        name,
        contract: storedContract(project, name)?.contract,
      }));
      const contracts = await past.contractsAt(tree, { successors }).catch((error) => (onlyUnreadable(error), []));
      const pairs = [...pairContracts(contracts, successors)];
      return { tree, contracts, byName: new Map(pairs.map(([{ name }, old]) => [name, old])) };
    }));
  }

  /** The files that today's paths name at the commit, and those that the dataset's paths named then. */
  async dataset({ name, path, member }: Pick<Declarations, "name" | "path" | "member">): Promise<PastDataset> {
    const { project, repository } = this;
    const { tree, byName } = await this.load();
    const old = byName.get(name);
    const files = await this.filesIn(tree, this.past.root, asList(path));
    // A project that was moved whole has its contracts at the same place below another folder.
    const suffix = posix.relative(this.past.root, this.past.schemaDir);
    const folder = old && posix.dirname(old.path);
    const root =
      folder && `/${folder}`.endsWith(`/${suffix}`) ? folder.slice(0, -suffix.length - 1) || "." : this.past.root;
    const then = old?.contract?.source.path;
    if (then !== undefined && (root !== this.past.root || !same(asList(then).toSorted(), asList(path).toSorted()))) {
      for (const [file, entry] of await this.filesIn(tree, root, asList(then)))
        if (!files.has(file)) files.set(file, entry);
    }
    const isOwn = fileTest(project.root, asList(path));
    const all = [...files].map(([file, entry]): PastFile => {
      const shown = inProject(repository, file);
      const released = !isOwn(shown) && treeOf(project).exists(resolve(project.root, shown));
      return { name: shown, blob: entry.id, entry, released };
    });
    all.sort((a, b) => compareText(a.name, b.name));
    const found = await withPastMembers(all, member);
    // A member may have been renamed, and the config with it.
    const [former] = asList(old?.contract?.source.member ?? []);
    const isRenamed = old && former !== member && !found.some((file) => splitName(file.name).member);
    const formerly = isRenamed ? await withPastMembers(all, former ?? undefined) : [];
    return { contract: old?.contract, files: formerly.some((file) => splitName(file.name).member) ? formerly : found };
  }

  /** By path from the top. `paths` are relative to `root`. Links and submodules are followed, as a checkout would. */
  private async filesIn(tree: Tree, root: string, paths: readonly string[]): Promise<Map<string, TreeEntry>> {
    const isOwn = fileTest(this.project.root, paths);
    const files = new Map<string, TreeEntry>();
    const visit = async (path: string, trail: readonly string[]): Promise<void> => {
      const real = await tree.resolve(path).catch((error) => {
        if (isOwn(posix.relative(root, path)) || trail.length === 0) throw error;
      });
      if (real === undefined || trail.includes(real)) return;
      const entry = tree.entries.get(real);
      if (entry?.kind === "file") return void (isOwn(posix.relative(root, path)) && files.set(path, entry));
      const prefix = real === "." ? "" : `${real}/`;
      for (const each of [...tree.entries.values()].filter((one) => one.path.startsWith(prefix))) {
        const below = posix.join(path, each.path.slice(prefix.length));
        if (each.kind !== "file") await visit(below, [...trail, real]);
        else if (isOwn(posix.relative(root, below))) files.set(below, each);
      }
    };
    for (const place of placesOf(this.project.root, paths)) {
      const path = posix.join(root, place);
      if (!isOutside(path)) await visit(path, []);
    }
    return files;
  }
}
