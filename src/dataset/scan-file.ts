import type { Declarations } from "../contract/declarations.js";
import { impliedType } from "../contract/declared-values.js";
import { layoutOf, locate, nullsOf, refusedRows, type Contract } from "../contract/document.js";
import { keptHeaders } from "../contract/infer/expected.js";
import { targetOf } from "../contract/infer/overrides.js";
import { cellsToShow } from "../contract/shown-cells.js";
import { recordedOf } from "../contract/source.js";
import type { FileStats, Recorded, TableHead, Threads } from "../input/format.js";
import { scanInput } from "../input/formats.js";
import type { Input } from "../input/input.js";
import type { RowChecker } from "../rules/row-checker.js";
import type { CountOptions } from "../stats/counter.js";
import type { RowVisitor } from "../stats/visitor.js";
import type { Layout } from "../stats/headers.js";
import { lineUp } from "../stats/merge.js";
import { nullPolicy, type FileNulls } from "../stats/nulls.js";
import { formatsOnRequest } from "../values/cell-class.js";
import { formatsOf, type Format } from "../values/format.js";
import type { Progress } from "./files.js";
import { readingAsRecorded, type Limits } from "./source-check.js";

/** For `generate` and `check`: the dialect is detected anew, with the contract's tried first. */
interface Detecting {
  declarations: Declarations;
  previous: Contract | undefined;
}

/** For `validate`: the file must be written exactly as the contract says. */
interface Fixed {
  contract: Contract;
  limits: Limits;
}

/** All that the stats of a file depend on, apart from its bytes and the `FirstFile`. It is plain data. */
export type ScanBasis = (Detecting | Fixed) & { examples: number };

/** All that the stats of a later file depend on in the dataset's first file. */
export type FirstFile = Pick<TableHead, "header" | "width" | "source">;

interface FileContext extends Pick<CountOptions, "leaveOut" | "maxRows"> {
  /** The dataset's first file, unless this is it. */
  first?: FirstFile;
  checker?: Pick<RowChecker, "visitor"> & Partial<Pick<RowChecker, "headers">>;
  threads?: Threads;
  progress?: Progress;
  /** For JSON, in place of the contract's: the columns that all the dataset's files are to have. */
  columns?: Recorded["columns"];
}

const recordings = new WeakMap<Contract, Recorded>();

/** A contract may have many thousands of files. */
function recordedOnce(contract: Contract): Recorded {
  if (!recordings.has(contract)) recordings.set(contract, recordedOf(contract));
  return recordings.get(contract)!;
}

/** For each column of a file, the formats that a contract has for it. */
function recordedFormats(contract: Contract | undefined, head: Layout): Format[][] {
  const formats = Array.from({ length: head.width }, (): Format[] => []);
  for (const [at, place] of (contract ? locate(contract, head) : []).entries()) {
    const { type, formats: patterns } = contract!.columns[at]!;
    if (patterns) formats[place]?.push(...formatsOf(type, patterns));
  }
  return formats;
}

/** The recorded formats, and those that overrides declare or ask for by their type. */
function expectedFormats({ declarations, previous }: Detecting, head: Layout, first: Layout): Format[][] {
  const formats = recordedFormats(previous, head);
  for (const override of declarations.overrides ?? []) {
    const type = impliedType(override.set);
    if (!type) continue;
    // In a glob, an index counts the dataset's columns, which one file may have in another order.
    const index = override.columnIndex ?? -1;
    const headers = [first.header?.[index], previous && layoutOf(previous).header?.[index]];
    const places = [
      targetOf(override, head.header ?? formats.map(() => null)),
      ...headers.map((header) => head.header?.indexOf(header!) ?? -1),
    ];
    for (const place of new Set(places))
      formats[place]?.push(...formatsOf(type, override.set.formats ?? []), ...formatsOnRequest(type));
  }
  return formats;
}

function recordedNulls(contract: Contract, head: Layout): FileNulls {
  if (!contract.columns.some(({ null_tokens }) => null_tokens)) return nullsOf(contract);
  const tokens = new Map(locate(contract, head).map((place, at) => [place, contract.columns[at]!.null_tokens]));
  return { ...nullsOf(contract), own: Array.from({ length: head.width }, (_, place) => tokens.get(place)) };
}

/** What the config makes null in each column of a file. `first` is the dataset's first file. */
export function declaredNulls({ declarations, previous }: Detecting, head: Layout, first: Layout = head): FileNulls {
  const { overrides = [], match } = declarations;
  const withTokens = overrides.filter(({ set }) => set.nullTokens);
  if (withTokens.length === 0) return nullPolicy(declarations);
  // An override names a column of the dataset, which this file may have in another place or under another header.
  const columns = lineUp([{ header: first.header, width: first.header?.length ?? head.width }, head], {
    byPosition: match === "position",
    recorded: (previous && layoutOf(previous).header) ?? [],
    kept: keptHeaders(declarations),
  });
  const headers = columns.map(({ header }) => header);
  const tokens = new Map(withTokens.map((each) => [columns[targetOf(each, headers)]?.places[1], each.set.nullTokens]));
  return { ...nullPolicy(declarations), own: Array.from({ length: head.width }, (_, place) => tokens.get(place)) };
}

/** Throws a `FileError` when the file cannot be read. */
export function scanFile(basis: ScanBasis, input: Input, context: FileContext = {}): Promise<FileStats> {
  const { first, checker, threads, progress, leaveOut, maxRows } = context;
  const shared = {
    examples: basis.examples,
    threads,
    leaveOut,
    maxRows,
    onBytes: progress?.advance,
    visitedHeaders: checker ? checker.headers : [],
    visitor: (head: TableHead): RowVisitor | undefined => checker?.visitor(input.name, head),
  };
  if ("contract" in basis) {
    const { contract, limits } = basis;
    return scanInput(input, {
      ...shared,
      ...readingAsRecorded(contract, input, limits),
      nulls: (head) => recordedNulls(contract, head),
      ignore: refusedRows(contract),
      formats: (head) => recordedFormats(contract, head),
      mayBeShown: (head) => cellsToShow(head, contract),
    });
  }
  const { declarations, previous } = basis;
  const [recorded, { columns }] = [previous && recordedOnce(previous), context];
  const strict = declarations.mode === "strict";
  return scanInput(input, {
    ...shared,
    options: declarations,
    recorded: columns ? { ...recorded, columns } : recorded,
    sibling: previous ? undefined : first,
    nulls: (head) => declaredNulls(basis, head, first),
    ignore: { short: strict, long: strict },
    formats: (head) => expectedFormats(basis, head, first ?? head),
    mayBeShown: (head) => cellsToShow(head, previous, declarations.overrides),
  });
}
