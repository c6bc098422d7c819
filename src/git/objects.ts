import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { shellWord } from "../findings/words.js";
import { BlobReader } from "./blobs.js";
import { runGit } from "./process.js";
import type { Remedy } from "./unreadable.js";

/** What a commit has at a path. `id` names a blob, or for a submodule a commit. */
export interface Entry {
  kind: "file" | "link" | "submodule";
  id: string;
}

/** Undefined for the mode 000000, which stands for a deleted file. */
export function entryOf(mode: string, id: string): Entry | undefined {
  if (mode.startsWith("100")) return { kind: "file", id };
  return mode === "120000" ? { kind: "link", id } : mode === "160000" ? { kind: "submodule", id } : undefined;
}

/** The objects of a repository or of one of its submodules. Close it after use. */
export class Objects {
  readonly blobs: BlobReader;
  private readonly answers = new Map<string, Promise<string>>();
  private readonly cleanUps: (() => void)[] = [];
  private readonly submodules = new Map<string, Objects>();

  constructor(
    /** The top of the outermost work tree. */
    readonly root: string,
    /** For a submodule, its path below `root` and a `/`. */
    readonly prefix: string = "",
    /** The options that point Git at a submodule. */
    readonly options: readonly string[] = [],
  ) {
    this.blobs = new BlobReader(root, options);
  }

  onClose(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  close(): void {
    this.blobs.close();
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
    for (const submodule of this.submodules.values()) submodule.close();
  }

  /** The short output of a command, which is run once. Empty if it fails. */
  ask(...args: string[]): Promise<string> {
    const key = args.join("\0");
    const run = async (): Promise<string> => {
      const { ok, stdout } = await runGit(this.root, [...this.options, ...args]);
      return ok ? stdout.trimEnd() : "";
    };
    return this.answers.get(key) ?? this.answers.set(key, run()).get(key)!;
  }

  /** Git's own folder: the one that all work trees share, or this work tree's. */
  async gitFolder(which: "--git-common-dir" | "--git-dir"): Promise<string> {
    return resolve(this.root, await this.ask("rev-parse", which));
  }

  /**
   * The entries of a commit, by their paths in this repository: all, or those in the files and folders that `places`
   * names. Undefined when the commit or a tree is missing.
   */
  async entries(commit: string, places: readonly string[] = []): Promise<Map<string, Entry> | undefined> {
    const command = [
      "ls-tree",
      "-r",
      "-z",
      "--full-tree",
      commit,
      "--",
      ...places.map((place) => `:(literal)${place}`),
    ];
    const { ok, stdout } = await runGit(this.root, [...this.options, ...command]);
    if (!ok) return undefined;
    const entries = new Map<string, Entry>();
    for (const line of stdout.split("\0")) {
      const [, mode = "", id = "", path = ""] = /^(\d+) \w+ (\w+)\t([^]*)$/.exec(line) ?? [];
      const entry = entryOf(mode, id);
      if (entry) entries.set(path, entry);
    }
    return entries;
  }

  /** The name of each submodule by its path, from a blob of `.gitmodules`. */
  async submoduleNames(blob: string): Promise<Map<string, string>> {
    const listing = await this.ask("config", "-z", "--blob", blob, "--get-regexp", "^submodule\\..*\\.path$");
    const matches = [...listing.matchAll(/submodule\.([^\n]+)\.path\n([^\0]*)\0/g)];
    return new Map(matches.map(([, name, path]) => [path!, name!]));
  }

  /**
   * The clones that may hold the submodule at `path`, from `root`: the one checked out there, and the one that Git keeps
   * under the submodule's name, which outlives a move or a removal.
   */
  async submoduleClones(path: string, name: string | undefined): Promise<Objects[]> {
    const folders = [join(this.root, path, ".git")];
    if (name !== undefined && !name.split(/[/\\]/).includes(".."))
      for (const which of ["--git-dir", "--git-common-dir"] as const)
        folders.push(join(await this.gitFolder(which), "modules", name));
    return [...new Set(folders)].filter(existsSync).map((folder) => {
      const key = `${folder}\0${path}`;
      // Without --work-tree, Git refuses a submodule whose folder is gone.
      const options = [`--git-dir=${folder}`, "--work-tree=."];
      if (!this.submodules.has(key)) this.submodules.set(key, new Objects(this.root, `${path}/`, options));
      return this.submodules.get(key)!;
    });
  }

  /** How a command for the user starts, so that it reaches this repository from any folder of the work tree. */
  get command(): string {
    if (this.prefix === "") return "git";
    const folder = join(this.root, this.prefix.slice(0, -1));
    const isCheckedOut = this.options[0] === `--git-dir=${join(folder, ".git")}`;
    return ["git", ...(isCheckedOut ? ["-C", folder] : this.options)].map(shellWord).join(" ");
  }

  /** `origin`, or else the first remote. */
  async remote(): Promise<string> {
    const remotes = (await this.ask("remote")).split("\n");
    return remotes.includes("origin") || !remotes[0] ? "origin" : remotes[0];
  }

  /** How to fetch a blob or a tree that is missing. */
  async fetchRemedy(id: string): Promise<Remedy> {
    const promisors = await this.ask("config", "--get-regexp", "^remote\\..*\\.promisor$", "true");
    const promisor = /^remote\.(.+)\.promisor /.exec(promisors)?.[1];
    if (promisor === undefined) {
      const command = `${this.command} fetch --refetch ${shellWord(await this.remote())}`;
      return { advice: "Look for damage with `git fsck`, or fetch the objects again", command };
    }
    // --refetch would apply the clone's filter again. With negotiation, the server assumes that the clone has the object.
    const fetch = "-c fetch.negotiationAlgorithm=noop fetch --no-tags --filter=blob:none";
    const command = `${this.command} ${fetch} ${shellWord(promisor)}`;
    return { advice: "Fetch what this partial clone left out", command, operands: [id] };
  }
}
