// The steps that one dataset goes through. Each does nothing once an earlier one has failed.
import { posix } from "node:path";
import { draftContract, type Draft } from "../contract/infer/draft.js";
import type { Mistake } from "../contract/declarations.js";
import { asList, type Contract } from "../contract/document.js";
import { DeclarationError } from "../contract/infer/overrides.js";
import { FileError, onlyFileError } from "../findings/errors.js";
import type { Finding } from "../findings/finding.js";
import { findingOf } from "../findings/tally.js";
import type { FileStats } from "../input/format.js";
import { unusedTolerances } from "../rules/columns/tolerated.js";
import { declaredRules } from "../rules/declared.js";
import { RowChecker } from "../rules/row-checker.js";
import type { ParentKeys } from "../rules/rule.js";
import { structureViolations } from "../rules/structure.js";
import { withoutBrokenRows, type Rereading } from "./broken-rows.js";
import type { DatasetCache } from "./cache/dataset.js";
import { parentsOf, type Dataset } from "./dataset.js";
import { skippedNotes, sortOutcomes } from "./empty-parts.js";
import { statsForGuess } from "./guess.js";
import { emptyFile } from "./no-data.js";
import { scanFile } from "./scan-file.js";
import { scanFiles, type ScanContext } from "./scan.js";

/** The state of one dataset during the steps. */
export interface DatasetRun extends Dataset {
  /** Whether it is read only because another dataset refers to it. */
  parentOnly?: boolean;
  cache?: DatasetCache;
  /** Its violations or, when there is no `draft`, why none could be made. */
  findings: Finding[];
  /** Declarations that the data shows to be wrong. */
  mistakes?: Mistake[];
  files?: readonly FileStats[];
  /** The empty files that were skipped. */
  skipped?: string[];
  draft?: Draft;
  /** Checks the dataset's keys until it is closed. */
  checker?: RowChecker;
}

function stop(run: DatasetRun, findings: Finding[]): void {
  run.checker?.close();
  Object.assign(run, { findings, files: undefined, draft: undefined, checker: undefined });
}

async function readFiles(run: DatasetRun, context: ScanContext): Promise<FileStats[] | undefined> {
  const { declarations, previous, examples, inputs, checker, cache } = run;
  const outcomes = await scanFiles({ declarations, previous, examples }, inputs, { ...context, checker, cache });
  // A file that the config names, rather than matches, must have a table.
  const { files, errors, skipped } = sortOutcomes(
    outcomes,
    asList(declarations.path).map(posix.normalize),
    declarations.member,
  );
  run.skipped = skipped;
  if (errors.length === 0) return files;
  const findings = errors.map((error) => findingOf(error, declarations.name));
  return void stop(run, findings);
}

async function dropBrokenRows(run: DatasetRun): Promise<void> {
  const { declarations, previous, examples, inputs, files, reset } = run;
  if (!previous || !files) return;
  const contractFor = (stats: readonly FileStats[]): Contract | undefined => {
    const trial: DatasetRun = { ...run, files: stats, checker: undefined, tighten: false };
    draft(trial);
    return trial.draft?.contract;
  };
  const rescan: Rereading["rescan"] = ({ file }, leaveOut) => {
    const input = inputs.find(({ name }) => name === file)!;
    return scanFile({ declarations, previous, examples }, input, { first: files[0], leaveOut });
  };
  const outcome = await withoutBrokenRows({ previous, reset, contractFor }, { files, examples, rescan }).catch(
    onlyFileError,
  );
  if (outcome instanceof FileError) stop(run, [findingOf(outcome, declarations.name)]);
  else run.files = outcome;
}

/** The contract that the draft will probably be. */
async function expectedContract(run: DatasetRun): Promise<Contract | undefined> {
  const files = await statsForGuess(run);
  if (files.length === 0) return run.previous;
  const trial: DatasetRun = { ...run, files, checker: undefined, tighten: false, reset: [] };
  draft(trial, true);
  return trial.draft?.contract ?? run.previous;
}

/** Reads every file. Rules need typed values, so this pass checks them with the types that are expected. */
export async function scan(run: DatasetRun, context: ScanContext, skipRules: boolean = false): Promise<void> {
  if (run.findings.length > 0) return;
  const expected = skipRules || run.cache?.violations ? undefined : await expectedContract(run);
  // A hand-edited contract may hold a pattern that does not compile. Then `checkRows` uses the config's.
  if (expected) run.checker = await RowChecker.of(expected, run).catch(() => undefined);
  run.files = await readFiles(run, context);
  await dropBrokenRows(run);
}

/** Works out the contract that today's data and declarations need. */
export function draft(run: DatasetRun, keepTypes: boolean = false): void {
  const { declarations, files, previous, examples, reset, tighten } = run;
  if (!files) return;
  try {
    const rules = declaredRules(declarations);
    const referenced = run.referenced?.flat() ?? [];
    const result = draftContract({
      declarations,
      rules,
      files,
      previous,
      examples,
      referenced,
      reset,
      tighten,
      keepTypes,
    });
    if ("lost" in result) stop(run, result.lost);
    else run.draft = result;
  } catch (error) {
    if (!(error instanceof DeclarationError)) throw error;
    const mistakes = [...(run.mistakes ?? []), ...error.mistakes];
    const checkNumber = ({ path: [option, at] }: Mistake): number => (option === "checks" ? Number(at) : -1);
    run.mistakes = mistakes.sort((a, b) => checkNumber(a) - checkNumber(b));
    stop(run, []);
  }
}

/** Drafts from no rows. Every inferred term is then kept, so any difference from the contract comes from the config. */
export function draftWithoutData(run: DatasetRun): void {
  if (run.findings.length > 0) return;
  run.files = [emptyFile(run.previous!)];
  draft(run, true);
}

/** The violations of the draft's rules. The files are read again only if the scan checked other rules or types. */
async function ruleViolations(run: DatasetRun, { contract, files }: Draft, context: ScanContext): Promise<Finding[]> {
  const needed = await RowChecker.of(contract, run);
  if (run.checker?.matches(needed, files)) needed.close();
  else {
    run.checker?.close();
    run.checker = needed;
    if (!needed.isEmpty && !(await readFiles(run, context))) return [];
  }
  const violations = run.checker.findings();
  if (!needed.isEmpty) run.cache?.keepViolations(violations);
  return violations;
}

/** Checks the data against the draft: its columns, types and nulls, and then its rules. */
export async function checkRows(run: DatasetRun, context: ScanContext): Promise<void> {
  if (!run.draft || run.mistakes?.length) return;
  const violations = run.cache?.violations ?? (await ruleViolations(run, run.draft, context));
  if (!run.draft) return;
  const { contract, files } = run.draft;
  run.findings = [...structureViolations(contract, files, run), ...violations];
  run.findings.push(...unusedTolerances(contract, run.findings, contract.profile.rows_profiled));
  run.findings.push(...skippedNotes(run.declarations.name, run.skipped ?? [], run.examples));
  const referenced = run.referenced?.flat() ?? [];
  if (referenced.length === 0 && !run.declarations.foreignKeys) run.checker?.close();
  // A parent that cannot supply a key counts as unread, or the references to it would pass unchecked.
  const lost = run.findings.filter(({ code, column }) => code === "missing_column" && referenced.includes(column!));
  if (run.parentOnly && lost.length > 0) Object.assign(run, { draft: undefined, findings: lost });
}

export function parentKeysIn(runs: readonly DatasetRun[]): ParentKeys {
  return ({ references: { dataset, columns } }) =>
    runs.find(({ declarations }) => declarations.name === dataset)?.checker?.valuesOf(columns);
}

/** Checks each foreign key against the keys of its parent. */
export function checkReferences(runs: readonly DatasetRun[]): void {
  const wasRead = new Set(runs.flatMap(({ declarations, checker }) => (checker ? declarations.name : [])));
  for (const { declarations, parentOnly, cache, checker, findings } of runs) {
    if (parentOnly || !declarations.foreignKeys?.length) continue;
    const violations = cache?.references ?? checker?.referenceFindings(parentKeysIn(runs)) ?? [];
    const complete = checker && parentsOf([declarations]).every((name) => wasRead.has(name));
    if (complete && !cache?.references) cache?.keepReferences(violations);
    findings.push(...violations);
  }
}
