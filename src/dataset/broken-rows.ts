// Takes broken rows out of a dataset's stats, so that they widen no type. Whether a row is broken depends on the types
// that the other rows need, so the files with ragged rows are read again, but only in a run that fails anyway.
import { labelOf, locate, refusedRows, type Column, type Contract } from "../contract/document.js";
import { partnersOf } from "../contract/evidence.js";
import { mismatchedClasses } from "../contract/fit.js";
import { cellTests, isBroken, refusingNewText, slipStart, type CellTests } from "../contract/slip.js";
import { example } from "../findings/tally.js";
import type { BrokenRows, FileStats } from "../input/format.js";
import type { CountOptions } from "../stats/counter.js";
import { textOf } from "../values/cell.js";

export type LeaveOut = NonNullable<CountOptions["leaveOut"]>;

export interface Rereading {
  files: readonly FileStats[];
  examples: number;
  /** Scans one of the files again. */
  rescan(file: FileStats, leaveOut: LeaveOut): Promise<FileStats>;
}

function hasRaggedRows({ short, long }: FileStats): boolean {
  return short.count + long.count > 0;
}

function hasMisfits(file: FileStats, contract: Contract, versions: (column: Column) => Column[]): boolean {
  return locate(contract, file).some((place, index) =>
    versions(contract.columns[index]!).some(
      (column) => mismatchedClasses(column, file.columns[place]?.classes ?? []).length > 0,
    ),
  );
}

function hasRefusedRows({ short, long }: FileStats, contract: Contract): boolean {
  const refused = refusedRows(contract);
  return (refused.short && short.count > 0) || (refused.long && long.count > 0);
}

async function without(
  file: FileStats,
  testsFor: (kind: "short" | "long") => CellTests,
  { rescan, examples }: Rereading,
): Promise<FileStats> {
  const [short, long] = [testsFor("short"), testsFor("long")];
  let broken: BrokenRows | undefined;
  const stats = await rescan(file, (written, line, row) => {
    const cells = written.map(textOf);
    const tests = cells.length < file.width ? short : long;
    if (!isBroken(cells, tests)) return false;
    const start = (): number => slipStart(cells, tests, file.columns);
    broken ??= { count: 0, locations: [], cells: cells.length, slipsAt: start() };
    if (broken.count++ < examples)
      broken.locations.push({ file: file.file, line, row, value: example(cells[start()]!) });
    return true;
  });
  return { ...stats, broken };
}

async function replacing(
  files: readonly FileStats[],
  chosen: readonly FileStats[],
  replace: (file: FileStats) => Promise<FileStats>,
): Promise<FileStats[]> {
  const [result, wanted]: [FileStats[], Set<FileStats>] = [[], new Set(chosen)];
  for (const file of files) result.push(wanted.has(file) ? await replace(file) : file);
  return result;
}

/** For `validate`, whose contract is fixed. */
export function withoutRowsThatBreak(contract: Contract, rereading: Rereading): Promise<FileStats[]> {
  // Strict mode has its own message, which names the rule that the rows break.
  const ragged = contract.mode === "strict" ? [] : rereading.files.filter(hasRaggedRows);
  const suspects = ragged.filter(
    (file) => hasRefusedRows(file, contract) || hasMisfits(file, contract, (column) => [column]),
  );
  return replacing(rereading.files, suspects, (file) => without(file, () => cellTests(contract, file), rereading));
}

interface Drafting {
  previous: Contract;
  /** Columns that inherit nothing from `previous`. */
  reset?: readonly string[];
  /** Undefined when no contract can be drafted. */
  contractFor: (files: readonly FileStats[]) => Contract | undefined;
}

/** For each column of a draft, the recorded column that it continues. None for a column that is new or reset. */
function recordedVersions(draft: Contract, { previous, reset = [] }: Drafting): (column: Column) => Column[] {
  const partners = partnersOf(previous, draft);
  return (column) => {
    const before = previous.columns[partners[column.index]!];
    const isReset = reset.includes(labelOf(column)) || reset.includes(column.header ?? labelOf(column));
    return before && !isReset ? [before] : [];
  };
}

/**
 * For drafting. A row is broken when a cell fits neither the recorded type nor the one that the whole rows need. A kind
 * of row that the contract does not tolerate yet fails anyway, so it is also held to the whole rows' lack of text.
 */
export async function withoutBrokenRows(drafting: Drafting, rereading: Rereading): Promise<readonly FileStats[]> {
  const { files, rescan } = rereading;
  const { previous, contractFor } = drafting;
  const ragged = files.filter(hasRaggedRows);
  const ofAllRows = ragged.length > 0 ? contractFor(files) : undefined;
  if (!ofAllRows || ofAllRows.mode === "strict") return files;
  const recordedForAll = recordedVersions(ofAllRows, drafting);
  const suspects = ragged.filter(
    (file) => hasRefusedRows(file, previous) || hasMisfits(file, ofAllRows, recordedForAll),
  );
  if (suspects.length === 0) return files;

  const wholeRows = await replacing(files, suspects, (file) => rescan(file, () => true));
  const ofWholeRows = contractFor(wholeRows);
  if (!ofWholeRows) return files;
  const recorded = recordedVersions(ofWholeRows, drafting);
  const versions = (column: Column): Column[] => recorded(column).flatMap((before) => [before, column]);
  return replacing(files, suspects, (file) => {
    const tests = cellTests(ofWholeRows, file, versions);
    const stricter = refusingNewText(tests, ofWholeRows, wholeRows[files.indexOf(file)]!);
    return without(file, (kind) => (refusedRows(previous)[kind] ? stricter : tests), rereading);
  });
}
