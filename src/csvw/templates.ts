/* URI template properties: section 5.1.3 of the Metadata Vocabulary. */
import { parseTemplate } from "url-template";
import type { Literal, ParsedCell } from "./cell.js";
import { expandPrefix } from "./context.js";
import type { CsvwColumn } from "./model.js";
import { decodedName, hasScheme, withFragment } from "./urls.js";

export interface TemplateRow {
  number: number;
  sourceNumber: number;
  /** One for each column. */
  values: ParsedCell["value"][];
}

export type UrlOf = (row: TemplateRow) => string;
type Variable = string | number | string[] | null;

/** The values of a cell as a list, without its nulls. */
export function literalsOf(value: ParsedCell["value"] | undefined): Literal[] {
  return Array.isArray(value) ? value.filter((item) => item !== null) : value ? [value] : [];
}

/** An absolute URL stays as it is written: normalising it would name another RDF resource. */
function resolved(reference: string, base: string): string {
  if (hasScheme(reference)) return reference;
  if (reference.startsWith("#")) return withFragment(base, reference.slice(1));
  try {
    return new URL(reference, base).href;
  } catch {
    // Only a reference with a host of its own can fail, and that needs no more than the scheme.
    return base.slice(0, base.indexOf(":") + 1) + reference;
  }
}

function variablesOf(template: string): string[] {
  return [...template.matchAll(/\{[+#./;?&]?([^{}]+)\}/g)].flatMap(([, list]) =>
    list!.split(",").map((variable) => variable.replace(/[:*].*/s, "")),
  );
}

function variableOf(value: ParsedCell["value"] | undefined): Variable {
  if (!Array.isArray(value)) return value?.canonical ?? null;
  const items = literalsOf(value).map(({ canonical }) => canonical);
  return items.length > 0 ? items : null;
}

/** Compiles the templates of one table. Columns that share a template, as most do `aboutUrl`, expand it once a row. */
export class Templates {
  private readonly shared = new Map<string, UrlOf>();

  constructor(
    private readonly base: string,
    private readonly columns: readonly CsvwColumn[],
    private readonly skipColumns: number,
  ) {}

  compile(template: string | undefined, index: number): UrlOf | undefined {
    if (template === undefined) return undefined;
    const { name, virtual } = this.columns[index]!;
    const own: Record<string, Variable> = {
      _column: index + 1,
      _sourceColumn: virtual ? null : index + 1 + this.skipColumns,
      _name: decodedName(name),
    };
    if (variablesOf(template).some((variable) => Object.hasOwn(own, variable))) return this.expander(template, own);
    if (!this.shared.has(template)) this.shared.set(template, this.expander(template, {}));
    return this.shared.get(template);
  }

  private readerOf(variable: string): ((row: TemplateRow) => Variable) | undefined {
    if (variable === "_row") return (row) => row.number;
    if (variable === "_sourceRow") return (row) => row.sourceNumber;
    const at = this.columns.findIndex(({ name }) => name === variable);
    return at < 0 ? undefined : (row): Variable => variableOf(row.values[at]);
  }

  private expander(template: string, own: Record<string, Variable>): UrlOf {
    const parsed = parseTemplate(template);
    const variables = Object.assign(Object.create(null), own) as Record<string, Variable>;
    const readers = variablesOf(template).flatMap((name) => {
      const read = Object.hasOwn(own, name) ? undefined : this.readerOf(name);
      return read ? [{ name, read }] : [];
    });
    let last: TemplateRow | undefined;
    let url: string | undefined;
    return (row) => {
      if (url !== undefined && (row === last || readers.length === 0)) return url;
      for (const { name, read } of readers) variables[name] = read(row);
      last = row;
      return (url = resolved(expandPrefix(parsed.expand(variables)), this.base));
    };
  }
}
