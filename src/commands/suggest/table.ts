// One dataset while suggestions are made for it: its files, and its draft under the suggestions so far.
import type { Declarations } from "../../contract/declarations.js";
import { asList, labelOf, locate, nullsOf, type Column, type Contract } from "../../contract/document.js";
import { cellReader } from "../../contract/fit.js";
import type { Draft } from "../../contract/infer/draft.js";
import { openCaches } from "../../dataset/cache/open.js";
import { sortOutcomes } from "../../dataset/empty-parts.js";
import { scanFile, type ScanBasis } from "../../dataset/scan-file.js";
import { scanFiles, type ScanContext } from "../../dataset/scan.js";
import { draft, type DatasetRun } from "../../dataset/steps.js";
import { FileError } from "../../findings/errors.js";
import { DEFAULT_EXAMPLES } from "../../findings/tally.js";
import type { FileStats } from "../../input/format.js";
import type { Input } from "../../input/input.js";
import { declaredRules } from "../../rules/declared.js";
import type { RowVisitor } from "../../stats/visitor.js";
import type { Layout } from "../../stats/headers.js";
import { nullTest } from "../../stats/nulls.js";
import { applySuggestions, type Suggestion } from "./suggestion.js";
import type { RawCell } from "../../values/cell.js";

/** A suggestion that does not yet name its dataset. */
export type Proposal = Omit<Suggestion, "dataset">;

/** What the tables of one run share. */
export interface Reader extends ScanContext {
  /** The project's folder. Without it, no cache is used. */
  root?: string;
}

/** Takes the rows of a dataset in order. */
export interface Watcher {
  columns: readonly Column[];
  /** `values` go by column index, and are undefined for nulls. It returns false once it needs no more rows. */
  see(values: readonly (string | undefined)[]): boolean;
}

/** Ends a scan early, from inside its visitor. */
class EnoughRows extends Error {}

interface NeededCell {
  /** The column's index in the contract, and in the file. */
  at: number;
  place: number;
  read(cell: RawCell): string | undefined;
}

function neededCells(contract: Contract, file: Layout, watchers: readonly Watcher[]): NeededCell[] {
  const places = locate(contract, file);
  return [...new Set(watchers.flatMap(({ columns }) => columns))].map((column) => {
    const [isNull, valueOf] = [nullTest(nullsOf(contract, column)), cellReader(column)];
    const read: NeededCell["read"] = (cell) => (isNull(cell) ? undefined : valueOf(cell!));
    return { at: column.index, place: places[column.index]!, read };
  });
}

export class Table {
  readonly suggestions: Suggestion[] = [];
  /** The names of its columns that foreign keys refer to. */
  readonly referenced: string[] = [];
  /** Under `declarations`. Undefined until it is read, and when it cannot be. */
  draft: Draft | undefined;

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
    const basis = this.basis(declarations);
    const run = this.run(declarations);
    // `generate` may then find the stats of a large file in the cache, and not read it again.
    if (reader.root !== undefined && !declarations.foreignKeys) await openCaches(reader.root, [run]);
    return sortOutcomes(
      await scanFiles(basis, inputs, { ...reader, cache: run.cache }),
      asList(declarations.path),
      declarations.member,
    );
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
    const { contract, files } = this.draft!;
    const inputs = new Map(this.inputs.map((input) => [input.name, input]));
    const values = contract.columns.map((): string | undefined => undefined);
    let left = [...watchers];
    for (const file of files) {
      if (left.length === 0 || file.rows === 0) continue;
      let cellsNeeded = neededCells(contract, file, left);
      const visit: RowVisitor = (cells, _line, row) => {
        for (const { at, place, read } of cellsNeeded) values[at] = read(cells[place]);
        let done: Each[] | undefined;
        for (const watcher of left) if (!watcher.see(values)) (done ??= []).push(watcher);
        if (done) {
          left = left.filter((watcher) => !done.includes(watcher));
          cellsNeeded = neededCells(contract, file, left);
        }
        // What a scan does after its last row is of no use here.
        if (left.length === 0 || row === file.rows) throw new EnoughRows();
      };
      visit.columns = cellsNeeded.map(({ place }) => place);
      const context = { first: files[0], checker: { visitor: (): RowVisitor => visit } };
      try {
        await scanFile(this.basis(this.declarations), inputs.get(file.file)!, context);
      } catch (error) {
        if (error instanceof FileError) return [];
        if (!(error instanceof EnoughRows)) throw error;
      }
    }
    return left;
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
