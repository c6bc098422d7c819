/* What the cells of a row say about their subjects. Both the JSON and the RDF output are written from this. */
import type { Literal, ParsedCell } from "./cell.js";
import type { CsvwColumn } from "./model.js";
import type { AnnotatedRow, AnnotatedTable } from "./process.js";
import { literalsOf, Templates, type UrlOf } from "./templates.js";

export interface Statement {
  column: CsvwColumn;
  value: ParsedCell["value"];
  aboutUrl: string | undefined;
  propertyUrl: string | undefined;
  valueUrl: string | undefined;
}

type ColumnTemplates = Record<"about" | "property" | "value", UrlOf | undefined>;

export class Statements {
  private readonly templates: Templates;
  private readonly compiled: ColumnTemplates[] = [];
  private readonly titleColumns: number[];

  constructor(private readonly open: AnnotatedTable) {
    const { url, dialect, rowTitles } = open.table;
    this.templates = new Templates(url, open.columns, dialect.skipColumns);
    this.titleColumns = open.indexesOf(rowTitles);
  }

  /** One for each cell, those of suppressed columns too. */
  of(row: AnnotatedRow): Statement[] {
    return row.values.map((value, at) => {
      const column = this.open.columns[at]!;
      const urls = (this.compiled[at] ??= this.compileColumn(column, at));
      const valueUrl = value === null && !column.virtual ? undefined : urls.value?.(row);
      return { column, value, aboutUrl: urls.about?.(row), propertyUrl: urls.property?.(row), valueUrl };
    });
  }

  titlesOf(row: AnnotatedRow): Literal[] {
    return this.titleColumns.flatMap((at) => literalsOf(row.values[at]));
  }

  private compileColumn({ aboutUrl, propertyUrl, valueUrl }: CsvwColumn, at: number): ColumnTemplates {
    const compile = (template: string | undefined): UrlOf | undefined => this.templates.compile(template, at);
    return { about: compile(aboutUrl), property: compile(propertyUrl), value: compile(valueUrl) };
  }
}
