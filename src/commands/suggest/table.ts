// One dataset while suggestions are made for it: its files, and its draft under the suggestions so far.
import type { Declarations } from "../../contract/declarations.js";
import { asList, labelOf, locate, nullsOf, type Column, type Contract } from "../../contract/document.js";
import { cellReader } from "../../contract/fit.js";
import type { Draft } from "../../contract/infer/draft.js";
import { openCaches, LEAST_BYTES } from "../../dataset/cache/open.js";
import { sortOutcomes } from "../../dataset/empty-parts.js";
import { sizeOf } from "../../dataset/files.js";
import { scanFile, type ScanBasis } from "../../dataset/scan-file.js";
import { scanFiles, type ScanContext } from "../../dataset/scan.js";
import { draft, type DatasetRun } from "../../dataset/steps.js";
import { FileError, onlyFileError } from "../../findings/errors.js";
import { DEFAULT_EXAMPLES } from "../../findings/tally.js";
import type { FileStats } from "../../input/format.js";
import type { Input } from "../../input/input.js";
import { declaredRules } from "../../rules/declared.js";
import type { RowVisitor } from "../../stats/visitor.js";
import type { Layout } from "../../stats/headers.js";
import { nullTest } from "../../stats/nulls.js";
import { applySuggestions, type Suggestion } from "./suggestion.js";

/** A suggestion that does not yet name its dataset. */
export type Proposal = Omit<Suggestion, "dataset">;

/** What the tables of one run share. */
export interface Reader extends ScanContext {
  /** The project's folder. Without it, no cache is used. */
  root?: string;
  /** How many more bytes of small datasets may be kept in memory as rows. */
  spareBytes: number;
}

/** Takes the rows of a dataset in order. */
export interface Watcher {
  columns: readonly Column[];
  /** `values` go by column index, and are undefined for nulls. It returns false once it needs no more rows. */
  see(values: readonly (string | undefined)[]): boolean;
}

/** Ends a scan early, from inside its visitor. */
class NoWatcherLeft extends Error {}

export class Table {
  readonly suggestions: Suggestion[] = [];
  /** The names of its columns that foreign keys refer to. */
  readonly referenced: string[] = [];
  /** Under `declarations`. Undefined until it is read, and when it cannot be. */
  draft: Draft | undefined;
  /** Opening a small file costs more than reading it, so its rows are kept from the last scan. */
  private kept: { head: Layout; rows: string[][] }[] | undefined;
  private keepsRows: boolean | undefined;

  constructor(
    /** Those of the config, with `suggestions` applied. */
    public declarations: Declarations,
    readonly inputs: readonly Input[],
    readonly previous: Contract | undefined,
    private readonly reader: Reader,
  ) {}

  get name(): string {
    return this.declarations.name;
  }

  /** Only for a table that has a draft. */
  get contract(): Contract {
    return this.draft!.contract;
  }

  get rowCount(): number {
    return this.contract.profile.rows_profiled;
  }

  /** The declarations that it would have. */
  with(proposals: readonly Proposal[]): Declarations {
    return applySuggestions(this.declarations, this.named(proposals));
  }

  suggest(...proposals: Proposal[]): void {
    this.declarations = this.with(proposals);
    this.suggestions.push(...this.named(proposals));
  }

  /** The names of the columns that a key or a check uses. */
  ruledColumns(): Set<string> {
    return new Set([...declaredRules(this.declarations).columnLists.flatMap(({ names }) => names), ...this.referenced]);
  }

  /** How an override names a column. */
  target(column: Column): Pick<Suggestion, "column" | "columnIndex"> {
    const { header } = this.draft!.cells[column.index]!;
    const isDistinct = header?.trim() && this.draft!.cells.filter((each) => each.header === header).length === 1;
    return isDistinct ? { column: header! } : { column: labelOf(column), columnIndex: column.index };
  }

  /** Reads every file. Only an empty file that a glob matches is neither stats nor an error. */
  async scan(declarations: Declarations): Promise<{ files: FileStats[]; errors: FileError[] }> {
    const { reader, inputs } = this;
    if (this.keepsRows === undefined) {
      const size = sizeOf(inputs);
      const isSmall = size < Math.min(LEAST_BYTES, reader.spareBytes);
      this.keepsRows = isSmall && inputs.every(({ randomAccess }) => randomAccess);
      if (this.keepsRows) reader.spareBytes -= size;
    }
    const basis = this.basis(declarations);
    if (this.keepsRows) return sortOutcomes(await this.scanKeepingRows(basis), asList(declarations.path));
    const run = this.run(declarations);
    // `generate` may then find the stats of a large file in the cache, and not read it again.
    if (reader.root !== undefined && !declarations.foreignKeys) await openCaches(reader.root, [run]);
    return sortOutcomes(await scanFiles(basis, inputs, { ...reader, cache: run.cache }), asList(declarations.path));
  }

  /** Undefined when the declarations do not fit the data. */
  drafted(declarations: Declarations, files: readonly FileStats[]): Draft | undefined {
    const run: DatasetRun = { ...this.run(declarations), files };
    draft(run);
    return run.draft;
  }

  async read(declarations: Declarations = this.declarations): Promise<Draft | undefined> {
    const { files, errors } = await this.scan(declarations);
    return errors.length > 0 ? undefined : this.drafted(declarations, files);
  }

  /** Shows the rows to the watchers, in one pass that ends when none is left. It returns those that saw every row. */
  async watch<Each extends Watcher>(watchers: readonly Each[]): Promise<Each[]> {
    let left = [...watchers];
    const { contract, files } = this.draft!;
    const values = contract.columns.map((): string | undefined => undefined);
    const visitor = (_file: string, head: Layout): RowVisitor => {
      const places = locate(contract, head);
      const neededCells = (): { at: number; place: number; read: (text: string) => string | undefined }[] =>
        [...new Set(left.flatMap(({ columns }) => columns))].map((column) => {
          const [isNull, read] = [nullTest(nullsOf(contract, column)), cellReader(column)];
          const at = column.index;
          return { at, place: places[at]!, read: (text) => (isNull(text) ? undefined : read(text)) };
        });
      let needed = neededCells();
      const visit: RowVisitor = (cells) => {
        for (const { at, place, read } of needed)
          values[at] = cells[place] === undefined ? undefined : read(cells[place]);
        let done: Each[] | undefined;
        for (const watcher of left) if (!watcher.see(values)) (done ??= []).push(watcher);
        if (!done) return;
        left = left.filter((watcher) => !done.includes(watcher));
        if (left.length === 0) throw new NoWatcherLeft();
        needed = neededCells();
      };
      visit.columns = needed.map(({ place }) => place);
      return visit;
    };
    try {
      if (left.length === 0) return [];
      for (const { head, rows } of this.kept ?? []) {
        const visit = visitor("", head);
        for (const cells of rows) visit(cells, 0, 0, () => undefined);
      }
      const wasRead = new Set(this.kept ? [] : files.map(({ file }) => file));
      for (const input of this.inputs.filter(({ name }) => wasRead.has(name)))
        await scanFile(this.basis(this.declarations), input, { first: files[0], checker: { visitor } });
      return left;
    } catch (error) {
      if (error instanceof NoWatcherLeft || error instanceof FileError) return [];
      throw error;
    }
  }

  private async scanKeepingRows(basis: ScanBasis): Promise<(FileStats | FileError)[]> {
    const kept: NonNullable<Table["kept"]> = (this.kept = []);
    const visitor = (_file: string, head: Layout): RowVisitor => {
      const rows: string[][] = [];
      kept.push({ head, rows });
      return (cells) => void rows.push(cells.slice());
    };
    const { progress } = this.reader;
    progress?.expect(sizeOf(this.inputs));
    const outcomes: (FileStats | FileError)[] = [];
    let first: FileStats | undefined;
    for (const input of this.inputs) {
      const outcome = await scanFile(basis, input, { first, checker: { visitor }, progress }).catch(onlyFileError);
      if (!(outcome instanceof FileError)) first ??= outcome;
      outcomes.push(outcome);
    }
    return outcomes;
  }

  private named(proposals: readonly Proposal[]): Suggestion[] {
    return proposals.map((proposal) => ({ dataset: this.name, ...proposal }));
  }

  private basis(declarations: Declarations): ScanBasis {
    return { declarations, previous: this.previous, examples: DEFAULT_EXAMPLES };
  }

  private run(declarations: Declarations): DatasetRun {
    const { inputs, previous } = this;
    return { declarations, inputs, previous, examples: DEFAULT_EXAMPLES, place: "", findings: [] };
  }
}
