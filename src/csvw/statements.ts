/* What the cells of a row say about their subjects. JSON and RDF are two spellings of it. */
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

type Plan = Record<"about" | "property" | "value", UrlOf | undefined>;

export class Statements {
  private readonly templates: Templates;
  private readonly plans: Plan[] = [];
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
      const plan = (this.plans[at] ??= this.planOf(column, at));
      const valueUrl = value === null && !column.virtual ? undefined : plan.value?.(row);
      return { column, value, aboutUrl: plan.about?.(row), propertyUrl: plan.property?.(row), valueUrl };
    });
  }

  titlesOf(row: AnnotatedRow): Literal[] {
    return this.titleColumns.flatMap((at) => literalsOf(row.values[at]));
  }

  private planOf({ aboutUrl, propertyUrl, valueUrl }: CsvwColumn, at: number): Plan {
    const compile = (template: string | undefined): UrlOf | undefined => this.templates.compile(template, at);
    return { about: compile(aboutUrl), property: compile(propertyUrl), value: compile(valueUrl) };
  }
}
