/* A table's metadata and its file → annotated rows: section 6.1 of the Model for Tabular Data. */
import { FileError } from "../findings/errors.js";
import { omitUndefined } from "../findings/finding.js";
import { DEFAULT_EXAMPLES } from "../findings/tally.js";
import { plural } from "../findings/words.js";
import { malformed } from "../input/malformed.js";
import { cellParser, type ParsedCell } from "./cell.js";
import { Violations } from "./violations.js";
import { bindHeader, extraColumn } from "./header.js";
import type { CsvwColumn, CsvwDialect, CsvwGroup, CsvwTable, Inherited, Loader, Resource, Tell } from "./model.js";
import { openRecords, type Records, type SourceRow } from "./records.js";
import type { TemplateRow } from "./templates.js";
import { decodedName } from "./urls.js";

export interface Processing {
  group: CsvwGroup;
  loader: Loader;
  tell: Tell;
  maxExamples?: number;
}

export interface AnnotatedRow extends TemplateRow, SourceRow {}

interface Reader {
  column: CsvwColumn;
  parse: (raw: string) => ParsedCell;
  /** Its place among a row's cells; -1 for a virtual column. */
  cellIndex: number;
}

/** Parsed rows take many times the memory of their text, so batches are small. */
const BATCH_ROWS = 128;

/** `Content-Type` sets the dialect only when the metadata declares none of it. */
function dialectOf({ dialect, declaredDialect }: CsvwTable, { contentType = "" }: Resource): CsvwDialect {
  if (declaredDialect.length > 0) return dialect;
  const parameter = (name: string): string | undefined =>
    new RegExp(`;\\s*${name}\\s*=\\s*"?([^";\\s]+)`, "i").exec(contentType)?.[1];
  const served: Partial<CsvwDialect> = {
    delimiter: /^\s*text\/tab-separated-values\s*(;|$)/i.test(contentType) ? "\t" : undefined,
    headerRowCount: parameter("header")?.toLowerCase() === "absent" ? 0 : undefined,
    encoding: parameter("charset"),
  };
  return { ...dialect, ...omitUndefined(served) };
}

function inLanguage(table: CsvwTable, language: string | undefined): CsvwTable {
  if (language === undefined) return table;
  const apply = <T extends Inherited>(each: T): T => (each.lang === "und" ? { ...each, lang: language } : each);
  return { ...table, inherited: apply(table.inherited), columns: table.columns.map(apply) };
}

/** One table of a group, open for reading. */
export class AnnotatedTable {
  /** It grows when a row is wider than any before it. */
  readonly columns: CsvwColumn[] = [];
  rowCount = 0;
  private readonly readers: Reader[] = [];
  private width = 0;

  private constructor(
    readonly table: CsvwTable,
    readonly violations: Violations,
    private readonly records: Records,
  ) {}

  static async open(given: CsvwTable, processing: Processing, validating: boolean): Promise<AnnotatedTable> {
    const { group, loader, tell, maxExamples = DEFAULT_EXAMPLES } = processing;
    const file = loader.nameOf(given.url);
    const resource = await loader.load(given.url, group.url);
    if (!resource) {
      const hint = "Check the table's `url`, which is relative to the metadata.";
      throw new FileError({ code: "file_missing", file, message: `${file} does not exist.`, hint });
    }
    const language = /^\s*([a-z]{2,8}(?:-[a-z\d]{1,8})*)\s*$/i.exec(resource.contentLanguage ?? "")?.[1];
    const table = inLanguage(given, language);
    const dialect = dialectOf(table, resource);
    const records = await openRecords(resource.input, dialect);
    try {
      if (validating && dialect.headerRowCount > 0 && records.titles.length === 0) {
        throw malformed(file, "has no header and no rows", "Check the step that writes it, and the dialect.");
      }
      const open = new AnnotatedTable(table, new Violations(file, maxExamples), records);
      for (const column of bindHeader(table, records.titles, { validating, language, file, tell })) {
        await open.addColumn(column);
      }
      return open;
    } catch (error) {
      await records.close();
      throw error;
    }
  }

  /** Complete once the rows have ended. */
  get comments(): string[] {
    return this.records.comments;
  }

  indexesOf(names: readonly string[]): number[] {
    return names.map((name) => this.columns.findIndex((column) => column.name === name));
  }

  /** The text of a cell as the file has it. */
  rawOf({ cells }: SourceRow, index: number): string {
    return cells[this.readers[index]?.cellIndex ?? -1] ?? "";
  }

  close(): Promise<void> {
    return this.records.close();
  }

  async *batches(): AsyncGenerator<AnnotatedRow[]> {
    for await (const batch of this.records.batches) {
      let rows: AnnotatedRow[] = [];
      for (const record of batch) {
        if (rows.length === BATCH_ROWS || (rows.length > 0 && record.cells.length > this.width)) {
          yield rows;
          rows = [];
        }
        while (record.cells.length > this.width) await this.addColumn(extraColumn(this.table, this.width));
        rows.push(this.annotate(record));
      }
      yield rows;
    }
  }

  private async addColumn(column: CsvwColumn): Promise<void> {
    this.columns.push(column);
    this.readers.push({ column, parse: await cellParser(column), cellIndex: column.virtual ? -1 : this.width++ });
  }

  private annotate({ cells, line, sourceNumber }: SourceRow): AnnotatedRow {
    const row: AnnotatedRow = { cells, line, sourceNumber, number: ++this.rowCount, values: [] };
    const expected = this.records.titles.length;
    if (cells.length !== expected) {
      const message = `${cells.length < expected ? "Fewer" : "More"} cells than the table's ${plural(expected, "column")}`;
      this.violations.add({ code: "ragged_row", message }, row);
    }
    for (const { column, parse, cellIndex } of this.readers) {
      const raw = cellIndex < 0 ? undefined : cells[cellIndex];
      const { value, errors } = parse(raw ?? "");
      row.values.push(value);
      // A missing cell is already reported, as a ragged row or as a header that does not match.
      if (raw === undefined) continue;
      for (const error of errors) this.violations.add({ ...error, column: decodedName(column.name) }, row, raw);
    }
    return row;
  }
}

/** Each table that is not suppressed, for conversion: its violations are warnings, reported when it ends. */
export async function* tablesToConvert(processing: Processing): AsyncGenerator<AnnotatedTable> {
  for (const table of processing.group.tables) {
    if (table.suppressOutput) continue;
    const open = await AnnotatedTable.open(table, processing, false);
    try {
      yield open;
      open.violations.findings("warning").forEach((finding) => processing.tell(finding));
    } finally {
      await open.close();
    }
  }
}
