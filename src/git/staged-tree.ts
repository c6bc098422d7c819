import { closeSync, existsSync, mkdirSync, mkdtempSync, openSync, readlinkSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, parse, resolve, sep } from "node:path";
import { quietly } from "../findings/file-errors.js";
import { DISK, type FileKind, type FileTree } from "../input/file-tree.js";
import type { Input } from "../input/input.js";
import { gitOutput, stagedEntries, submoduleEntries, type StagedEntry } from "./staged-entries.js";

type Folder = Map<string, Item>;
type Item = Folder | StagedEntry;

/** A path with no link in it. `item` is absent where the disk decides: outside the work tree, and inside `.git`. */
interface Place {
  path: string;
  item?: Item;
}

/** As many as Linux follows. */
const MOST_LINKS = 40;

function folderOf(entries: readonly StagedEntry[]): Folder {
  const top: Folder = new Map();
  for (const entry of entries) {
    const names = entry.path.split("/");
    let folder = top;
    for (const name of names.slice(0, -1))
      folder = (folder.get(name) ?? folder.set(name, new Map()).get(name)) as Folder;
    folder.set(names.at(-1)!, entry);
  }
  return top;
}

function kindOf(item: Item): FileKind {
  const kind = item instanceof Map || item.kind === "submodule" ? "folder" : item.kind;
  return { isFile: () => kind === "file", isDirectory: () => kind === "folder", isSymbolicLink: () => kind === "link" };
}

function systemError(code: string, path: string): Error {
  return Object.assign(new Error(`${code}: ${path}`), { code });
}

/**
 * The files as a checkout of Git's index would have them. One that the work tree already has is read in place. Any
 * other is copied to a temporary folder when it is first opened.
 */
export class StagedTree implements FileTree {
  private readonly top: Folder;
  private readonly submodules = new Map<StagedEntry, Folder>();
  private readonly copies = new Map<StagedEntry, string>();
  private temporary: string | undefined;
  /** The first failure of Git. */
  private failure: Error | undefined;

  /** `root` is the top of the work tree. */
  constructor(private readonly root: string) {
    this.top = folderOf(stagedEntries(root));
  }

  exists = (path: string): boolean => quietly(() => this.find(path)) !== undefined;

  realPath = (path: string): string => this.find(path).path;

  stat = (path: string): FileKind => {
    const place = this.find(path);
    return place.item ? kindOf(place.item) : DISK.stat(place.path);
  };

  lstat = (path: string): FileKind | undefined => {
    const place = quietly(() => this.child(this.find(dirname(path)), basename(path)));
    return place && (place.item ? kindOf(place.item) : DISK.lstat(place.path));
  };

  list = (folder: string): (FileKind & { name: string })[] => {
    const { path, item } = this.find(folder);
    return item ? [...this.itemsIn(item)].map(([name, each]) => ({ name, ...kindOf(each) })) : DISK.list(path);
  };

  readText = (path: string): string => DISK.readText(this.locate(path).path);

  input = (given: string, name: string): Input => {
    const { path, blob } = this.locate(given);
    return { ...DISK.input(path, name), blob };
  };

  /** Call this before giving a verdict. A glob takes an error for an empty folder, so one may have gone unseen. */
  throwIfFailed(): void {
    if (this.failure) throw this.failure;
  }

  /** Deletes the copies. */
  close(): void {
    if (this.temporary) rmSync(this.temporary, { recursive: true, force: true });
  }

  private askGit<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw (this.failure ??= error as Error);
    }
  }

  private itemsIn(item: Item): Folder {
    if (item instanceof Map) return item;
    const path = join(item.top, item.path);
    if (item.kind !== "submodule") throw systemError("ENOTDIR", path);
    if (!this.submodules.has(item)) {
      const entries = existsSync(join(path, ".git")) ? this.askGit(() => submoduleEntries(path, item.id)) : [];
      this.submodules.set(item, folderOf(entries));
    }
    return this.submodules.get(item)!;
  }

  private child(parent: Place, name: string): Place {
    const path = join(parent.path, name);
    if (path === this.root) return { path, item: this.top };
    // git-annex links to files inside .git.
    const item = parent.item && name !== ".git" ? this.itemsIn(parent.item).get(name) : null;
    if (!(item === null ? DISK.lstat(path) : item)) throw systemError("ENOENT", path);
    return { path, item: item ?? undefined };
  }

  /** Undefined for what is no link. */
  private linkTarget({ path, item }: Place): string | undefined {
    if (!item) return DISK.lstat(path)?.isSymbolicLink() ? readlinkSync(path) : undefined;
    if (item instanceof Map || item.kind !== "link") return undefined;
    const onDisk = item.inPlace ? quietly(() => readlinkSync(path)) : undefined;
    return onDisk ?? this.askGit(() => gitOutput(item.top, ["cat-file", "blob", item.id]));
  }

  /** Follows a path name by name, as the system would. */
  private find(path: string): Place {
    const trail: Place[] = [];
    const names: string[] = [];
    const follow = (target: string): void => {
      const { root } = parse(target);
      if (root) trail.splice(0, trail.length, { path: root, item: root === this.root ? this.top : undefined });
      names.unshift(...target.slice(root.length).replaceAll(sep, "/").split("/"));
    };
    follow(resolve(path));
    for (let name, links = 0; (name = names.shift()) !== undefined;) {
      if (name === ".." && trail.length > 1) trail.pop();
      if (["", ".", ".."].includes(name)) continue;
      const place = this.child(trail.at(-1)!, name);
      const target = this.linkTarget(place);
      if (target === undefined) trail.push(place);
      else if (++links > MOST_LINKS) throw systemError("ELOOP", path);
      else follow(target);
    }
    return trail.at(-1)!;
  }

  /** Where on disk the staged bytes are. A folder gives a folder, so that reading it fails as usual. */
  private locate(given: string): { path: string; blob?: string } {
    const { path, item } = this.find(given);
    if (!item) return { path };
    if (item instanceof Map || item.kind !== "file") return { path: this.root };
    if (!item.inPlace && !this.copies.has(item))
      this.copies.set(
        item,
        this.askGit(() => this.copy(item)),
      );
    return { path: this.copies.get(item) ?? path, blob: item.id };
  }

  private copy({ top, path, id }: StagedEntry): string {
    this.temporary ??= mkdtempSync(join(tmpdir(), "flat-staged-"));
    const copy = join(this.temporary, String(this.copies.size), basename(path));
    mkdirSync(dirname(copy), { recursive: true });
    const output = openSync(copy, "w");
    try {
      gitOutput(top, ["cat-file", "--filters", `--path=${path}`, id], { output });
    } finally {
      closeSync(output);
    }
    return copy;
  }
}
