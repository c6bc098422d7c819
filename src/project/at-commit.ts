import { posix } from "node:path";
import { pairContracts, shareColumn, type Named } from "../changes/pairing.js";
import type { Project } from "../config/project.js";
import { TOOL } from "../findings/version.js";
import { Objects } from "../git/objects.js";
import type { Repository } from "../git/repository.js";
import { isOutside, textOf, type Tree, type TreeEntry } from "../git/tree.js";
import { onlyUnreadable, Unreadable } from "../git/unreadable.js";
import { realPath } from "../git/work-tree.js";
import { treeOf } from "../input/file-tree.js";
import { Owners } from "./owners.js";
import { inProject, inRepository } from "./places.js";
import { datasetOfFile, isGenerated, parseStored, storedContract, type Stored } from "./store.js";

/** A contract at a commit. Its `problem` is an `Unreadable` when this clone cannot show it. */
export interface PastContract extends Stored, Named {
  /** Its entry in the commit, from the repository's root. */
  path: string;
}

interface Search {
  wanted?: (dataset: string) => boolean;
  /** The later contracts whose earlier versions are sought. Default: those on disk. */
  successors?: readonly Named[];
  /** Folders that are known to have held this project's contracts. */
  formerDirs?: ReadonlySet<string>;
}

/** A contract outside `schemaDir` that may have been this project's. */
interface Stray {
  entry: TreeEntry;
  /** `own`: it was. `pair`: it was if it pairs with a dataset. `folder`: so was the rest of its folder, if it does. */
  claim: "own" | "pair" | "folder";
}

const folderOf = ({ path }: { path: string }): string => posix.dirname(path);
const nameOf = ({ path }: { path: string }): string => datasetOfFile(path)!;

/** Reads a project's contracts at any commit. That commit's config is never run. Close it after use. */
export class Past {
  readonly objects: Objects;
  readonly owners: Owners;
  /** These two are from the repository's root. */
  readonly root: string;
  readonly schemaDir: string;
  private readonly names: Set<string>;
  private readonly parsed: Map<string, Stored>;
  /** The version of each file that was read last. */
  private readonly latest = new Map<string, { id: string; stored: Promise<Stored> }>();
  private onDisk: Named[] | undefined;

  /** `known` are contracts that need not be parsed again. */
  constructor(
    readonly project: Project,
    readonly repository: Repository,
    known: readonly Stored[] = [],
  ) {
    this.objects = new Objects(repository.root);
    this.root = inRepository(project, repository, ".");
    this.schemaDir = inRepository(project, repository, project.schemaDir);
    this.owners = new Owners(this.objects, this.root, treeOf(project));
    this.names = new Set(project.datasets.map(({ name }) => name));
    this.parsed = new Map(known.map((stored) => [stored.text, stored]));
  }

  close(): void {
    this.objects.close();
  }

  /** A folder, and where the links on disk lead it today if that is elsewhere in the repository. */
  routesTo(folder: string): string[] {
    const real = realPath(treeOf(this.project), this.repository.root, folder);
    return real === folder || isOutside(real) ? [folder] : [folder, real];
  }

  /**
   * The project's contracts at a commit: those in today's `schemaDir`, and those that have since been moved or deleted.
   * A name comes twice only when another project that had it was folded into this one. Throws `Unreadable`.
   */
  async contractsAt(tree: Tree, search: Search = {}): Promise<PastContract[]> {
    const { wanted = (): boolean => true } = search;
    const isWanted = (entry: TreeEntry): boolean => wanted(nameOf(entry));
    const inSchemaDir = await this.inSchemaDir(tree);
    const strays = (await this.strays(tree, inSchemaDir, search)).filter(({ entry }) => isWanted(entry));
    const own = strays.filter(({ claim }) => claim === "own").map(({ entry }) => entry);

    const found = new Map<string, PastContract>();
    for (const contract of await this.load(tree, inSchemaDir.filter(isWanted), this.schemaDir)) {
      const inUse = this.names.has(contract.name) && contract.path.endsWith(this.project.schemaFormat);
      if (inUse || (!found.has(contract.name) && isOurs(contract))) found.set(contract.name, contract);
    }
    for (const contract of await this.load(tree, own))
      if (!found.has(contract.name) && isOurs(contract)) found.set(contract.name, contract);
    const others = strays.filter(({ claim }) => claim !== "own");
    const contracts = [...found.values()];
    return others.length === 0 ? contracts : [...contracts, ...(await this.adopted(tree, contracts, others, search))];
  }

  private async inSchemaDir(tree: Tree): Promise<TreeEntry[]> {
    for (const folder of this.routesTo(this.schemaDir)) {
      const entries = (await tree.list(folder)).filter(({ path }) => datasetOfFile(path) !== undefined);
      if (entries.length > 0) return entries;
    }
    return [];
  }

  /** The contracts of projects that go on elsewhere in the repository are left out. */
  private async strays(tree: Tree, inSchemaDir: readonly TreeEntry[], { formerDirs }: Search): Promise<Stray[]> {
    const present = new Set(inSchemaDir.map(nameOf));
    const isNewDir = present.size === 0;
    const isLacking = isNewDir || [...this.names].some((name) => !present.has(name));
    for (const entry of tree.entries.values())
      if (entry.kind === "submodule" && (isNewDir || (isLacking && (await this.owners.isGone(entry)))))
        await tree.enter(entry).catch(onlyUnreadable);

    const seen = new Set(inSchemaDir.map(({ path }) => path));
    for (const { path, kind } of inSchemaDir) if (kind === "link") seen.add(await tree.resolve(path).catch(() => path));
    const claimOn = async (entry: TreeEntry): Promise<Stray["claim"] | undefined> => {
      if (formerDirs?.has(folderOf(entry))) return "own";
      const [owner, isGone] = [await this.owners.ownerOf(tree, entry.path), await this.owners.isGone(entry)];
      if (owner === undefined) return isGone ? (isNewDir ? "folder" : "pair") : undefined;
      if (owner !== this.root) {
        if (await this.owners.isProjectGone(tree, owner)) return "folder";
        return isGone && isNewDir ? "pair" : undefined;
      }
      if (isGone) return "own";
      if (isNewDir) return "folder";
      return this.names.has(nameOf(entry)) && !present.has(nameOf(entry)) ? "own" : undefined;
    };
    const strays: Stray[] = [];
    for (const entry of tree.entries.values()) {
      if (entry.kind === "submodule" || datasetOfFile(entry.path) === undefined || seen.has(entry.path)) continue;
      const claim = await claimOn(entry);
      if (claim) strays.push({ entry, claim });
    }
    return strays;
  }

  /** The strays that are earlier versions of datasets which `found` lacks, and those that were lost on the way. */
  private async adopted(
    tree: Tree,
    found: readonly PastContract[],
    strays: readonly Stray[],
    { successors = this.contractsOnDisk() }: Search,
  ): Promise<PastContract[]> {
    const paired = pairContracts(found, successors);
    const lacking = successors.filter((each) => !paired.has(each));
    if (lacking.length === 0) return [];
    // When several projects moved, the one whose path shares the most names with this one's is tried first.
    const here = new Set(this.schemaDir.split("/"));
    const nearness = ({ path }: TreeEntry): number => path.split("/").filter((name) => here.has(name)).length;
    const entries = strays.map(({ entry }) => entry).sort((a, b) => nearness(b) - nearness(a));
    const candidates = (await this.load(tree, entries)).filter(isOurs);
    const chosen = [...pairContracts(candidates, lacking).values()];
    // One that cannot be read may be the earlier version of any dataset.
    if (chosen.length < lacking.length)
      chosen.push(...candidates.filter((each) => each.problem instanceof Unreadable && !chosen.includes(each)));

    const folders = new Set(chosen.map(folderOf));
    const whole = new Set(strays.flatMap(({ entry, claim }) => (claim === "folder" ? entry.path : [])));
    if (found.length + chosen.length === 0) {
      // A project that is gone and had one of these columns was probably this one, changed too much to pair.
      const former = candidates.find((each) => whole.has(each.path) && lacking.some((now) => shareColumn(each, now)));
      if (former) folders.add(folderOf(former));
    }
    const taken = new Set(chosen.map(({ name, path }) => posix.join(posix.dirname(path), name)));
    const rest = candidates.filter(
      (each) =>
        whole.has(each.path) && folders.has(folderOf(each)) && !taken.has(posix.join(folderOf(each), each.name)),
    );
    if (rest.length === 0) return chosen;
    // A project may have been split, and then the others that took its datasets answer for them.
    const added = [...(await this.owners.currentFiles())].filter((path) => !tree.entries.has(path));
    const elsewhere = new Set(added.filter((path) => this.owners.isInOtherProject(path)).map(datasetOfFile));
    return [...chosen, ...rest.filter(({ name }) => !elsewhere.has(name))];
  }

  private contractsOnDisk(): Named[] {
    const { project } = this;
    this.onDisk ??= project.datasets.map(({ name }) => ({ name, contract: storedContract(project, name)?.contract }));
    return this.onDisk;
  }

  /** `shownIn` is the folder that messages name. A link that leads to nothing is left out. */
  private async load(tree: Tree, entries: readonly TreeEntry[], shownIn?: string): Promise<PastContract[]> {
    const loading = entries.map(async ({ path }): Promise<PastContract[]> => {
      const file = inProject(this.repository, shownIn ? posix.join(shownIn, posix.basename(path)) : path);
      try {
        const entry = await tree.file(path);
        return entry ? [{ ...(await this.read(entry, file)), name: nameOf({ path }), path }] : [];
      } catch (error) {
        return [{ file, text: "", problem: onlyUnreadable(error), name: nameOf({ path }), path }];
      }
    });
    return (await Promise.all(loading)).flat();
  }

  private read(entry: TreeEntry, file: string): Promise<Stored> {
    const parse = (text: string): Stored =>
      this.parsed.has(text) ? { ...this.parsed.get(text)!, file } : parseStored(file, text);
    if (this.latest.get(file)?.id !== entry.id)
      this.latest.set(file, { id: entry.id, stored: textOf(entry, file).then(parse) });
    return this.latest.get(file)!.stored;
  }
}

/** Whether this tool wrote it, or may have. */
function isOurs(stored: Stored): boolean {
  if (!stored.problem) return isGenerated(stored);
  return (
    stored.problem instanceof Unreadable || (stored.text.includes(TOOL) && /^\W*schema_version/m.test(stored.text))
  );
}
