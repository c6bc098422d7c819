import { basename } from "node:path";
import { mistakesError, type Mistake } from "../config/mistakes.js";
import type { Project } from "../config/project.js";
import type { Declarations } from "../contract/declarations.js";
import { asList, labelOf } from "../contract/document.js";
import { DeclarationError, noSuchColumn } from "../contract/infer/overrides.js";
import { UsageError } from "../findings/errors.js";
import { nearest } from "../findings/nearest.js";
import { DEFAULT_EXAMPLES, findingOf } from "../findings/tally.js";
import { listed, quoted } from "../findings/words.js";
import type { ParentKeys } from "../rules/row-checker.js";
import type { Wording } from "../rules/structure.js";
import { examine, type Examination, type Subject } from "../dataset/steps.js";
import { examineWithoutData } from "../dataset/no-data.js";
import { Pool } from "../dataset/threads/pool.js";
import { parentsOf, Recall } from "../dataset/cache/open-caches.js";
import { findInputs, type Progress } from "../dataset/files.js";
import { contractFile, missingContract, storedContract, type Stored } from "./store.js";

export interface GatherOptions {
  /** Default: all. */
  datasets?: readonly string[];
  /** Narrows them to one job's share. */
  inShard?: (dataset: string) => boolean;
  /** Read no data. */
  contractsOnly?: boolean;
  maxExamples?: number;
  /** Ignore the contracts on disk: wholly, or for the columns named. */
  reset?: boolean | readonly string[];
  progress?: Progress;
  jobs?: number;
  /** Default: true. */
  cache?: boolean;
}

/** One dataset: its contract on disk, and what its files show. */
export interface Gathered extends Examination {
  declarations: Declarations;
  stored: Stored | undefined;
  wording: Wording;
}

export function selectDatasets(project: Project, names: readonly string[] = []): Declarations[] {
  const known = project.datasets.map(({ name }) => name);
  for (const name of names.filter((each) => !known.includes(each))) {
    const near = nearest(name, known);
    const hint =
      near === undefined ? `It has ${listed(known.map(quoted), 12) || "none"}.` : `Did you mean ${quoted(near)}?`;
    throw new UsageError(`${basename(project.configPath)} has no dataset ${quoted(name)}.`, hint);
  }
  return project.datasets.filter(({ name }) => names.length === 0 || names.includes(name));
}

export function wordingOf(project: Project, dataset: string, maxExamples: number = DEFAULT_EXAMPLES): Wording {
  // Deciding between rival readings needs the first cell of each shape.
  return { examples: Math.max(1, maxExamples), place: `${dataset} in ${basename(project.configPath)}` };
}

/** A dataset, short of reading its files. With a `subject`, they are yet to be examined. */
async function prepare(
  project: Project,
  declarations: Declarations,
  options: GatherOptions,
  referenced: string[][],
): Promise<Gathered & { subject?: Subject }> {
  const { name } = declarations;
  const stored = storedContract(project, name);
  const base = { declarations, stored, wording: wordingOf(project, name, options.maxExamples) };
  if (stored?.problem && options.reset !== true) return { ...base, findings: [findingOf(stored.problem, name)] };
  if (options.contractsOnly) {
    if (!stored) return { ...base, findings: [missingContract(name, contractFile(project, name))] };
    return { ...base, ...examineWithoutData(declarations, stored.contract!, referenced.flat()) };
  }
  const hint = `Correct the path of ${base.wording.place}, which is relative to that file, or fetch the data.`;
  const { inputs, missing } = await findInputs(project.root, asList(declarations.path), hint);
  if (missing.length > 0) return { ...base, findings: missing.map((error) => findingOf(error, name)) };
  const previous = options.reset === true ? undefined : stored?.contract;
  const reset = typeof options.reset === "object" ? options.reset : undefined;
  const subject = { ...base.wording, declarations, inputs, previous, referenced, reset, progress: options.progress };
  return { ...base, findings: [], subject };
}

/** A parent that cannot supply a key counts as unread, or the references to it would pass unchecked. */
function asParent(gathered: Gathered, referenced: readonly string[][]): Gathered {
  const lost = gathered.findings.filter(
    ({ code, column }) => code === "missing_column" && referenced.flat().includes(column!),
  );
  return gathered.draft && lost.length > 0 ? { ...gathered, draft: undefined, findings: lost } : gathered;
}

function referenceMistakes({ name, foreignKeys = [] }: Declarations, read: ReadonlyMap<string, Gathered>): Mistake[] {
  return foreignKeys.flatMap(({ references }, at) => {
    const names = read.get(references.dataset)?.draft?.contract.columns.map(labelOf);
    const path = ["datasets", name, "foreignKeys", at, "references", "columns"];
    return references.columns.flatMap((column) =>
      !names || names.includes(column) ? [] : [{ path, message: noSuchColumn(column, names, "name") }],
    );
  });
}

/**
 * Reads datasets, and lends `use` their keys. `children` are the datasets whose foreign keys will be checked.
 * With the cache on, keys are there only where `recall` lacks the findings that they would give.
 */
export async function withDatasets<T>(
  project: Project,
  options: GatherOptions,
  { wanted, children }: { wanted: readonly string[]; children: readonly Declarations[] },
  use: (read: Map<string, Gathered>, parents: ParentKeys, recall: Recall) => T | Promise<T>,
): Promise<T> {
  const references = (datasets: readonly Declarations[]): { dataset: string; columns: string[] }[] =>
    datasets.flatMap(({ foreignKeys = [] }) => foreignKeys.map((key) => key.references));
  const [all, needed] = [
    references([...project.datasets, ...children]),
    new Set(references(children).map(({ dataset }) => dataset)),
  ];
  const read = new Map<string, Gathered>();
  const mistakes: Mistake[] = [];
  const referencedIn = (name: string): string[][] =>
    all.filter(({ dataset }) => dataset === name).map(({ columns }) => columns);
  const noting = async <R>(name: string, step: Promise<R>): Promise<R | undefined> => {
    try {
      return await step;
    } catch (error) {
      if (!(error instanceof DeclarationError)) throw error;
      mistakes.push(...error.mistakes.map(({ path, message }) => ({ path: ["datasets", name, ...path], message })));
      return undefined;
    }
  };
  const prepared: (Gathered & { subject?: Subject })[] = [];
  for (const declarations of project.datasets.filter(({ name }) => wanted.includes(name))) {
    const { name } = declarations;
    const one = await noting(name, prepare(project, declarations, options, referencedIn(name)));
    if (one) prepared.push(one);
  }
  const subjects = options.cache === false ? [] : prepared.flatMap(({ subject }) => subject ?? []);
  const recall = await Recall.of(project.root, subjects, children);
  const pool = new Pool({ jobs: options.jobs });
  try {
    for (const { subject, ...base } of prepared) {
      const { declarations } = base;
      const { name } = declarations;
      const examination = subject ? await noting(name, examine({ ...subject, ...recall.for(name), pool })) : {};
      if (!examination) continue;
      const gathered = { ...base, ...examination };
      read.set(name, children.includes(declarations) ? gathered : asParent(gathered, referencedIn(name)));
      if (!needed.has(name) && !declarations.foreignKeys) gathered.rules?.close();
    }
    mistakes.push(...children.flatMap((child) => referenceMistakes(child, read)));
    if (mistakes.length > 0) throw mistakesError(basename(project.configPath), mistakes);
    return await use(
      read,
      ({ references: { dataset, columns } }) => read.get(dataset)?.rules?.valuesOf(columns),
      recall,
    );
  } finally {
    pool.close();
    for (const { rules } of read.values()) rules?.close();
  }
}

/** Reads the selected datasets, and those that they refer to. `unreadParents` are of the latter alone. */
export function gather(
  project: Project,
  options: GatherOptions,
): Promise<{ selected: Gathered[]; unreadParents: Gathered[] }> {
  const asked = selectDatasets(project, options.datasets);
  const children = asked.filter(({ name }) => options.inShard?.(name) ?? true);
  const names = children.map(({ name }) => name);
  const wanted = [...names, ...parentsOf(children)];
  return withDatasets(project, options, { wanted, children }, (read, parents, recall) => {
    const selected = names.map((name) => read.get(name)!);
    const wasRead = (name: string): boolean => read.get(name)?.rules !== undefined;
    for (const { declarations, findings, rules } of selected)
      findings.push(
        ...recall.referenceFindings(declarations.name, wasRead, () => rules?.referenceFindings(parents) ?? []),
      );
    // A parent that was asked for is reported by the shard that has it.
    return {
      selected,
      unreadParents: [...read.values()].filter((each) => !each.draft && !asked.includes(each.declarations)),
    };
  });
}
