import { join, posix } from "node:path";
import { CONFIG_EXTENSIONS, holdsConfig } from "../config/find.js";
import { quietly } from "../findings/file-errors.js";
import type { Objects } from "../git/objects.js";
import { textOf, type Tree, type TreeEntry } from "../git/tree.js";
import { onlyUnreadable } from "../git/unreadable.js";
import { currentFiles, isInEmptySubmodule } from "../git/work-tree.js";
import type { FileTree } from "../input/file-tree.js";

/** The files that say where the repository's projects and their contracts are. */
export const PROJECT_GLOBS: readonly string[] = [
  "**/*.schema.yaml",
  "**/*.schema.json",
  "**/flat.config.*",
  "**/package.json",
];

/** Tells which project of the repository held a file at a commit, and what is left of it today. */
export class Owners {
  /** Whether a blob of `package.json` holds a config. */
  private readonly manifests = new Map<string, boolean>();
  private current: Promise<Set<string>> | undefined;

  constructor(
    private readonly objects: Objects,
    /** This project's folder. */
    private readonly root: string,
    private readonly today: FileTree,
  ) {}

  /** The nearest folder above a path that had a config, or is this project's. */
  async ownerOf(tree: Tree, path: string): Promise<string | undefined> {
    const folder = posix.dirname(path);
    if (folder === this.root || (await this.configIn(tree, folder))) return folder;
    return folder === "." ? undefined : this.ownerOf(tree, folder);
  }

  async configIn(tree: Tree, folder: string): Promise<TreeEntry | undefined> {
    const config = configPaths(folder).find((path) => tree.entries.has(path));
    if (config) return tree.entries.get(config);
    const manifest = tree.entries.get(posix.join(folder, "package.json"));
    if (manifest && !this.manifests.has(manifest.id)) {
      const text = await textOf(manifest, manifest.path).catch(onlyUnreadable);
      this.manifests.set(manifest.id, holdsConfig(typeof text === "string" ? text : this.onDisk(manifest.path)));
    }
    return manifest && this.manifests.get(manifest.id) ? manifest : undefined;
  }

  /** Today's contracts and configs, with those that a sparse checkout leaves out. */
  currentFiles(): Promise<Set<string>> {
    return (this.current ??= currentFiles(this.objects, PROJECT_GLOBS, (path) => this.exists(path)));
  }

  async isGone(entry: TreeEntry): Promise<boolean> {
    return !this.exists(entry.path) && !isInEmptySubmodule(entry) && !(await this.currentFiles()).has(entry.path);
  }

  /** Whether a folder that had a config has none today. */
  async isProjectGone(tree: Tree, folder: string): Promise<boolean> {
    if (this.hasConfig(folder)) return false;
    const config = (await this.configIn(tree, folder))!;
    return this.exists(config.path) || this.isGone(config);
  }

  /** Whether the nearest config above a path is, today, another project's. */
  isInOtherProject(path: string): boolean {
    const folder = posix.dirname(path);
    return folder !== this.root && (this.hasConfig(folder) || (folder !== "." && this.isInOtherProject(folder)));
  }

  private hasConfig(folder: string): boolean {
    const manifest = posix.join(folder, "package.json");
    return configPaths(folder).some((path) => this.exists(path)) || holdsConfig(this.onDisk(manifest));
  }

  private exists(path: string): boolean {
    return this.today.exists(join(this.objects.root, path));
  }

  private onDisk(path: string): string {
    return quietly(() => this.today.readText(join(this.objects.root, path))) ?? "";
  }
}

function configPaths(folder: string): string[] {
  return CONFIG_EXTENSIONS.map((extension) => posix.join(folder, `flat.config${extension}`));
}
