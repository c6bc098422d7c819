import type { Declarations } from "../../contract/declarations.js";
import type { Finding } from "../../findings/finding.js";
import type { DatasetCache } from "./dataset.js";
import type { Subject } from "../steps.js";
import { sizeOf } from "../files.js";

/** Less than this is read sooner than the cache is opened. */
const LEAST_BYTES = 1 << 20;

/** A dataset with foreign keys, and then the datasets that they refer to. */
type Family = readonly string[];

export function parentsOf(datasets: readonly Declarations[]): string[] {
  return datasets.flatMap(({ foreignKeys = [] }) => foreignKeys.map((key) => key.references.dataset));
}

/** What the cache spares one run. It is settled before any reading, since a parent cannot know who needs its keys. */
export class Recall {
  private readonly references = new Map<string, Finding[]>();
  private readonly keysNeeded = new Set<string>();

  private constructor(
    private readonly caches: ReadonlyMap<string, DatasetCache>,
    private readonly families: ReadonlyMap<string, Family>,
  ) {
    for (const [name, family] of families) {
      const [own, ...parents] = this.cachesOf(family);
      const findings = own?.findings(parents);
      if (findings) this.references.set(name, findings);
      else for (const member of family) this.keysNeeded.add(member);
    }
  }

  /** `children` are the datasets whose foreign keys will be checked. */
  static async of(root: string, subjects: readonly Subject[], children: readonly Declarations[]): Promise<Recall> {
    const families = new Map<string, Family>();
    for (const child of children)
      if (child.foreignKeys?.length) families.set(child.name, [child.name, ...parentsOf([child])]);
    const sizes = new Map(subjects.map(({ declarations, inputs }) => [declarations.name, sizeOf(inputs)]));
    // A small dataset counts where a change to it would have a large one read again.
    const groups = [...[...sizes.keys()].map((name) => [name]), ...families.values()];
    const large = new Set(
      groups.filter((group) => group.reduce((sum, name) => sum + (sizes.get(name) ?? 0), 0) >= LEAST_BYTES).flat(),
    );
    const worthy = subjects.filter(({ declarations }) => large.has(declarations.name));
    const caches = worthy.length > 0 ? await (await import("./open.js")).openCaches(root, worthy) : undefined;
    return new Recall(caches ?? new Map(), families);
  }

  /** What to add to a dataset's subject. */
  for(name: string): Pick<Subject, "cache" | "keysNeeded"> {
    return { cache: this.caches.get(name), keysNeeded: this.keysNeeded.has(name) };
  }

  /** A dataset's foreign key violations: those known, or else what `find` gives, which is kept if all were read. */
  referenceFindings(name: string, wasRead: (name: string) => boolean, find: () => Finding[]): Finding[] {
    const family = this.families.get(name);
    if (!family) return [];
    const known = this.references.get(name);
    if (known) return known;
    const findings = find();
    const [own, ...parents] = this.cachesOf(family);
    if (family.every(wasRead)) own?.keepFindings(findings, parents);
    return findings;
  }

  /** The caches of a whole family, or none. */
  private cachesOf(family: Family): DatasetCache[] {
    const caches = family.flatMap((name) => this.caches.get(name) ?? []);
    return caches.length === family.length ? caches : [];
  }
}
