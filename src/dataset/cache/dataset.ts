import { statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { layoutOf } from "../../contract/document.js";
import { recordedOf } from "../../contract/source.js";
import { quietly } from "../../findings/file-errors.js";
import type { Finding } from "../../findings/finding.js";
import { VERSION } from "../../findings/version.js";
import { gitFolder } from "../../git/index-file.js";
import type { FileStats } from "../../input/format.js";
import type { Input } from "../../input/input.js";
import { dependsOnDate } from "../../rules/checks/typed.js";
import { optionsAt } from "../../rules/table.js";
import { fromPortable, toPortable, type Portable } from "../../stats/portable.js";
import type { Dataset } from "../dataset.js";
import { identify, isUnchanged, type Content, type Place } from "./contents.js";
import { digestOf, Entries } from "./entries.js";

/** Declarations that no scan depends on. Every other one is part of the key. */
const NOT_SCANNED = ["path", "description", "owner", "protect", ...Object.keys(optionsAt("dataset"))];

/** All that `scanFile` takes from a dataset. */
export function scanDependencies({
  declarations,
  previous,
  examples,
}: Pick<Dataset, "declarations" | "previous" | "examples">): unknown {
  const options = Object.entries(declarations).filter(([option]) => !NOT_SCANNED.includes(option));
  const columnFormats = previous?.columns.map(({ type, formats }) => formats && [type, formats]);
  // They decide which locations are looked up in a Parquet file. Only such a file has a native type on every column.
  const terms = previous?.columns.map(
    ({ native, type, nullable, provisional }) => native && [type, nullable, provisional],
  );
  const recorded = previous && [recordedOf(previous), layoutOf(previous), previous.match, columnFormats, terms];
  return [options, examples, recorded];
}

/** The cached results for one dataset: each file's stats, and the findings that needed every row. */
export class DatasetCache {
  /** The known violations of constraints and unique keys. With them, the rows need not be checked. */
  violations: Finding[] | undefined;
  /** The known violations of foreign keys. */
  references: Finding[] | undefined;
  private parents: readonly DatasetCache[] | undefined;
  /** A digest of everything that the violations depend on. Undefined when a file's content has no id, or the date matters. */
  private readonly key: string | undefined;
  private readonly scanKey: string;

  constructor(
    private readonly entries: Entries,
    private readonly dataset: Dataset,
    private readonly contents: ReadonlyMap<string, Content>,
  ) {
    const { declarations, previous, examples, referenced, reset, tighten, inputs } = dataset;
    const files = inputs.map((input) => [input.name, this.contentOf(input)?.id]);
    this.scanKey = digestOf(scanDependencies(dataset));
    const allKnown = files.every(([, id]) => id) && !dependsOnDate(declarations.checks);
    this.key = allKnown ? digestOf([files, declarations, previous, examples, referenced, reset, tighten]) : undefined;
    this.violations = this.findings([]);
  }

  /** Looks up `references`, which also depend on the caches of all the datasets that this one refers to. */
  setParents(parents: readonly DatasetCache[]): void {
    this.parents = parents;
    this.references = this.findings(parents);
  }

  /** `first` is the dataset's first file, unless this is it. */
  stats(input: Input, first: FileStats | undefined): FileStats | undefined {
    const key = this.statsKey(input, first);
    const portable = key && (this.entries.get(key) as Portable<FileStats> | undefined);
    return portable && fromPortable(portable);
  }

  keepsStatsOf(input: Input): boolean {
    return this.statsKey(input, undefined) !== undefined;
  }

  keepStats(input: Input, first: FileStats | undefined, stats: FileStats): void {
    const key = this.statsKey(input, first);
    if (key && this.isUnchanged(input)) this.entries.set(key, toPortable(stats));
  }

  keepViolations(findings: readonly Finding[]): void {
    this.keepFindings(findings, []);
  }

  keepReferences(findings: readonly Finding[]): void {
    if (this.parents) this.keepFindings(findings, this.parents);
  }

  private findings(parents: readonly DatasetCache[]): Finding[] | undefined {
    const key = this.findingsKey(parents);
    return key && (this.entries.get(key) as Finding[] | undefined);
  }

  private keepFindings(findings: readonly Finding[], parents: readonly DatasetCache[]): void {
    const key = this.findingsKey(parents);
    if (key && [this, ...parents].every((each) => each.dataset.inputs.every((input) => each.isUnchanged(input))))
      this.entries.set(key, findings);
  }

  contentOf({ path }: Input): Content | undefined {
    return path === undefined ? undefined : this.contents.get(path);
  }

  /** Whether the file is still as it was when its content was identified. */
  isUnchanged(input: Input): boolean {
    return isUnchanged(input.path!, this.contentOf(input)!);
  }

  private statsKey(input: Input, first: FileStats | undefined): unknown[] | undefined {
    const content = this.contentOf(input);
    if (!content || content.isSmall) return undefined;
    const sibling = first && [first.header, first.source.delimiter];
    return ["stats", content.id, input.name, this.scanKey, sibling];
  }

  private findingsKey(parents: readonly DatasetCache[]): unknown[] | undefined {
    const keys = [this, ...parents].map(({ key }) => key);
    return keys.includes(undefined) ? undefined : ["findings", ...keys];
  }
}

/** Identifies the code that reads: two builds of one version may differ, and Node brings the decoders. */
function buildId(): unknown {
  const build = quietly(() => {
    const path = fileURLToPath(import.meta.url);
    const { size, mtimeMs } = statSync(path);
    return [basename(path), size, mtimeMs];
  });
  return [VERSION, build, process.version, process.env.FLAT_READER];
}

/** The project's cache. There is none outside Git, unless `FLAT_CACHE_DIR` names a place. */
export async function openEntries(root: string): Promise<Place | undefined> {
  const gitDir = await gitFolder(root).catch(() => undefined);
  const folder = process.env.FLAT_CACHE_DIR || gitDir;
  return folder
    ? { root, gitDir, entries: new Entries(join(resolve(folder), "flat-contracts"), buildId()) }
    : undefined;
}

/** A cache for each dataset, or none at all. */
export async function cachesFor(root: string, datasets: readonly Dataset[]): Promise<DatasetCache[]> {
  const place = await openEntries(root);
  if (!place) return [];
  const paths = new Set(datasets.flatMap(({ inputs }) => inputs.flatMap(({ path }) => path ?? [])));
  const contents = await identify(place, [...paths]);
  return datasets.map((dataset) => new DatasetCache(place.entries, dataset, contents));
}
