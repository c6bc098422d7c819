/* Generating JSON from Tabular Data, as pieces of text with one row a line. */
import type { Json } from "../../findings/finding.js";
import { tablesToConvert, type AnnotatedRow, type AnnotatedTable, type Processing } from "../process.js";
import { Statements } from "../statements.js";
import { withFragment } from "../urls.js";
import { annotationsOf } from "./annotations.js";
import { ObjectWriter } from "./objects.js";

const COMMENT = "rdfs:comment";

function member(name: string, value: Json, indent: string): string {
  return `${indent}${JSON.stringify(name)}: ${JSON.stringify(value, null, 2).replaceAll("\n", `\n${indent}`)}`;
}

function members(pairs: Iterable<[string, Json]>, indent: string): string {
  return Array.from(pairs, ([name, value]) => `${member(name, value, indent)},\n`).join("");
}

/** The lines of an array's items, which may come in several parts. */
class Items {
  private started = false;

  constructor(private readonly indent: string) {}

  add(items: string[]): string {
    if (items.length === 0) return "";
    const start = this.started ? "," : "";
    this.started = true;
    return `${start}\n${this.indent}  ${items.join(`,\n${this.indent}  `)}`;
  }

  end(): string {
    return this.started ? `\n${this.indent}]` : "]";
  }
}

async function* minimalJson(processing: Processing): AsyncGenerator<string> {
  const objects = new Items("");
  yield "[";
  for await (const open of tablesToConvert(processing)) {
    const [statements, writer] = [new Statements(open), new ObjectWriter()];
    for await (const rows of open.batches()) {
      yield objects.add(rows.flatMap((row) => writer.describe(statements.of(row))));
    }
  }
  yield `${objects.end()}\n`;
}

async function* tableJson(open: AnnotatedTable): AsyncGenerator<string> {
  const indent = "      ";
  const [statements, writer, items] = [new Statements(open), new ObjectWriter(), new Items(indent)];
  const rowUrl = JSON.stringify(withFragment(open.table.url, "row=")).slice(0, -1);
  const rowText = (row: AnnotatedRow): string => {
    const titles = statements.titlesOf(row).map(({ text }) => text);
    const titled = titles.length === 0 ? "" : `"titles": ${JSON.stringify(titles.length > 1 ? titles : titles[0])}, `;
    const objects = writer.describe(statements.of(row)).join(", ");
    return `{"url": ${rowUrl}${row.sourceNumber}", "rownum": ${row.number}, ${titled}"describes": [${objects}]}`;
  };
  const annotations = annotationsOf(open.table);
  // The file's own comments join this property, and are known only after the last row.
  const declared = annotations.get(COMMENT);
  annotations.delete(COMMENT);
  yield `{\n${members([["url", open.table.url], ...annotations], indent)}${indent}"row": [`;
  for await (const rows of open.batches()) yield items.add(rows.map(rowText));
  const comment = open.comments.length > 0 ? [declared ?? [], open.comments].flat() : declared;
  yield `${items.end()}${comment === undefined ? "" : `,\n${member(COMMENT, comment, indent)}`}\n    }`;
}

async function* standardJson(processing: Processing): AsyncGenerator<string> {
  const tables = new Items("  ");
  yield `{\n${members(annotationsOf(processing.group), "  ")}  "tables": [`;
  for await (const open of tablesToConvert(processing)) {
    yield tables.add([""]);
    yield* tableJson(open);
  }
  yield `${tables.end()}\n}\n`;
}

export function toJson(processing: Processing, minimal: boolean): AsyncGenerator<string> {
  return minimal ? minimalJson(processing) : standardJson(processing);
}
