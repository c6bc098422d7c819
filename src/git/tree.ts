import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { lfsFile, lfsRemedy, parseLfsPointer } from "./lfs.js";
import type { Entry, Objects } from "./objects.js";
import { lacksClone, lacksCommit } from "./submodule-errors.js";
import { Unreadable, type Remedy } from "./unreadable.js";

/** An entry with the repository and the commit that hold it, which may be a submodule's. */
export interface TreeEntry extends Entry {
  /** From the top of the outermost work tree. */
  path: string;
  objects: Objects;
  commit: string;
}

/** Linux gives up after as many. */
const MAX_LINKS = 40;

export const KEEP_INSIDE: Remedy = {
  advice: "Move the files into the repository or a submodule, and commit that on the base branch first",
};

export function isOutside(path: string): boolean {
  return /^\.\.(\/|$)/.test(path);
}

/** Where a link leads, from the top of the work tree. The links in its target are not followed. */
export function linkTarget(root: string, link: string, target: string): string {
  return posix.relative(root, posix.resolve(root, posix.dirname(link), target));
}

export async function missingObject({ objects, id }: TreeEntry, name: string): Promise<Unreadable> {
  return new Unreadable(name, "is missing from Git's objects", await objects.fetchRemedy(id));
}

async function blobOf(entry: TreeEntry, name: string): Promise<Buffer> {
  const bytes = await entry.objects.blobs.read(entry.id);
  if (bytes) return bytes;
  throw await missingObject(entry, name);
}

/** A file's content: its blob, or the local file of its Git LFS object. Throws `Unreadable`, which calls it `name`. */
export async function contentIn(
  bytes: Buffer,
  file: TreeEntry,
  name: string,
): Promise<{ bytes: Buffer } | { localFile: string }> {
  const pointer = parseLfsPointer(bytes);
  if (!pointer) return { bytes };
  const { objects, commit, path } = file;
  const localFile = await lfsFile(objects, pointer);
  if (localFile) return { localFile };
  const remedy = await lfsRemedy(objects, commit, path.slice(objects.prefix.length));
  throw new Unreadable(name, "is in Git LFS, and this clone lacks its content", remedy);
}

/** The text of a small file. Throws `Unreadable`. */
export async function textOf(file: TreeEntry, name: string): Promise<string> {
  const content = await contentIn(await blobOf(file, name), file, name);
  return ("bytes" in content ? content.bytes : readFileSync(content.localFile)).toString();
}

/**
 * A commit's files as a checkout would show them, through symbolic links and submodules. Paths are from the top of the
 * work tree. A method throws `Unreadable` when this clone cannot show what a path held.
 */
export class Tree {
  /** Those of a submodule are added when it is entered. */
  readonly entries: Map<string, TreeEntry> = new Map();
  private readonly entered = new Map<string, Promise<void>>();

  constructor(
    private readonly objects: Objects,
    commit: string,
    entries: ReadonlyMap<string, Entry>,
  ) {
    this.add(objects, commit, entries);
  }

  static async at(objects: Objects, commit: string): Promise<Tree> {
    const entries = await objects.entries(commit);
    if (entries) return new Tree(objects, commit, entries);
    const remedy = await objects.fetchRemedy(await objects.ask("rev-list", "-1", "--format=%T", commit).then(lastLine));
    throw new Unreadable(`Commit ${commit.slice(0, 7)}`, "has a folder that is missing from Git's objects", remedy);
  }

  /** The path with every link followed, and every submodule on it entered. It need not exist. */
  async resolve(path: string): Promise<string> {
    const { root } = this.objects;
    const pending = path.split("/");
    const links: string[] = [];
    let here = root;
    while (pending.length > 0) {
      here = posix.join(here, pending.shift()!);
      const entry = this.entries.get(posix.relative(root, here));
      if (entry?.kind === "submodule") await this.enter(entry);
      if (entry?.kind !== "link") continue;
      if (links.push(entry.path) > MAX_LINKS) throw new Unreadable(path, "is a loop of symbolic links", KEEP_INSIDE);
      const target = (await blobOf(entry, entry.path)).toString();
      pending.unshift(...target.split("/"));
      here = posix.isAbsolute(target) ? "/" : posix.dirname(here);
    }
    const resolved = posix.relative(root, here);
    if (!isOutside(resolved)) return resolved || ".";
    if (links.length === 0) throw new Unreadable(path, "is outside the repository", KEEP_INSIDE);
    throw new Unreadable(links.at(-1)!, "is a symbolic link that leaves the repository", KEEP_INSIDE);
  }

  /** The file that a path leads to, if there is one. */
  async file(path: string): Promise<TreeEntry | undefined> {
    const direct = this.entries.get(path);
    const entry = direct?.kind === "file" ? direct : this.entries.get(await this.resolve(path));
    return entry?.kind === "file" ? entry : undefined;
  }

  /** The files and links directly in the folder that a path leads to. */
  async list(folder: string): Promise<TreeEntry[]> {
    const resolved = await this.resolve(folder);
    const prefix = resolved === "." ? "" : `${resolved}/`;
    return [...this.entries.values()].filter(
      ({ path, kind }) => kind !== "submodule" && path.startsWith(prefix) && !path.includes("/", prefix.length),
    );
  }

  /** Adds the entries of the commit that is recorded for a submodule. */
  enter(submodule: TreeEntry): Promise<void> {
    if (!this.entered.has(submodule.path)) this.entered.set(submodule.path, this.addSubmodule(submodule));
    return this.entered.get(submodule.path)!;
  }

  private async addSubmodule({ path, id, objects }: TreeEntry): Promise<void> {
    const modules = this.entries.get(`${objects.prefix}.gitmodules`);
    const name = modules && (await objects.submoduleNames(modules.id)).get(path.slice(objects.prefix.length));
    const clones = await objects.submoduleClones(path, name);
    for (const clone of clones) {
      const entries = await clone.entries(id);
      if (entries) return this.add(clone, id, entries);
    }
    throw clones[0] ? await lacksCommit(clones[0], path, id) : await lacksClone(objects, path, modules, name);
  }

  private add(objects: Objects, commit: string, entries: ReadonlyMap<string, Entry>): void {
    for (const [name, { kind, id }] of entries) {
      const path = objects.prefix + name;
      this.entries.set(path, { kind, id, path, objects, commit });
    }
  }
}

function lastLine(text: string): string {
  return text.slice(text.lastIndexOf("\n") + 1);
}
